#include "tool/figure_options.hpp"

#include <fmt/core.h>

#include <map>

#include "common/error.hpp"
#include "common/text.hpp"
#include "verify/figures/figure_files.hpp"
#include "verify/figures/layout.hpp"

namespace infall::cli {

double page_length_in_cm(const std::string& text, const std::string& option) {
  if (text == "column") return 8.4;
  if (text == "page") return 17.4;
  const std::map<std::string_view, double> units{
      {"cm", 1}, {"mm", 0.1}, {"in", 2.54}, {"pt", 2.54 / 72}};
  std::string_view rest = trim(text);
  const std::optional<double> number = take_number(rest);
  const auto unit = units.find(trim(rest));
  if (!number || unit == units.end()) {
    throw InputError(fmt::format(
        "{} \"{}\" must be column, page, or a number with cm, mm, in or pt, as in 8.8cm", option,
        excerpt(text)));
  }
  const double cm = *number * unit->second;
  if (!(cm >= 2 && cm <= 100))
    throw InputError(fmt::format("{} \"{}\" must be from 2 to 100 cm", option, excerpt(text)));
  return cm;
}

std::string save_for_print(verify::Figure figure, const FigureOptions& options,
                           const std::filesystem::path& folder, const std::string& name) {
  verify::Appearance& appearance = figure.appearance;
  if (options.width_cm) appearance.width_cm = options.width_cm;
  if (options.height_cm) appearance.height_cm = options.height_cm;
  if (!options.colour_map.empty()) appearance.colour_map = options.colour_map;
  appearance.font_points = options.font_points.value_or(appearance.font_points);
  appearance.titles &= !options.no_titles;
  appearance.panel_letters &= !options.no_letters;
  appearance.residuals &= !options.no_residuals;
  appearance.shared_axes &= !options.no_shared_axes;
  figure.columns = options.columns.value_or(figure.columns);

  using enum verify::drawing::Format;
  if (const auto trouble = save(figure, folder, name, {png, svg, pdf})) throw InputError(*trouble);
  const double points = verify::drawing::lay_out(figure).font_points();
  if (points > appearance.font_points - 0.01) return "";
  return fmt::format(
      "Its type is {:.3g} points, not {:g}, since its text would not fit; --columns rearranges it.",
      points, appearance.font_points);
}

}  // namespace infall::cli
