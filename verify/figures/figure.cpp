#include "verify/figures/figure.hpp"

#include <fmt/core.h>

#include "common/error.hpp"
#include "common/files.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"
#include "verify/figures/description.hpp"
#include "verify/figures/figure_files.hpp"
#include "verify/figures/gnuplot.hpp"

namespace infall::verify {
namespace {

namespace fs = std::filesystem;

void validate(const std::vector<Series>& all) {
  for (const Series& series : all) {
    if (series.x.size() == series.y.size()) continue;
    throw RunError(fmt::format("The series \"{}\" has {} values of x and {} of y.",
                               excerpt(series.name.empty() ? series.label : series.name),
                               series.x.size(), series.y.size()));
  }
}

void validate(const Figure& figure) {
  if (figure.panels.empty() || figure.columns < 1) throw RunError("It has no panels or columns.");
  const Appearance& appearance = figure.appearance;
  const auto is_length = [](std::optional<double> cm) { return !cm || (*cm >= 2 && *cm <= 100); };
  if (!is_length(appearance.width_cm) || !is_length(appearance.height_cm) ||
      !(appearance.font_points >= 4 && appearance.font_points <= 40))
    throw RunError("Its sides must be 2 to 100 cm long, and its type 4 to 40 points.");
  for (const Panel& panel : figure.panels) {
    validate(panel.series);
    validate(panel.residuals.series);
    if (!panel.image) continue;
    const Image& image = *panel.image;
    if (image.nx < 2 || image.ny < 2 || image.values.size() != image.nx * image.ny ||
        !(image.x_min < image.x_max && image.y_min < image.y_max) || panel.x.log || panel.y.log) {
      throw RunError("An image needs nx × ny values, at least 2 × 2, on rising linear axes.");
    }
  }
}

}  // namespace

std::optional<std::string> save(const Figure& figure, const fs::path& folder,
                                const std::string& name,
                                const std::vector<drawing::Format>& formats) {
  std::string consolation;
  std::vector<std::string> users_files;
  try {
    remove_figure(folder, name);  // A picture from an earlier run must not pass for this one's.
    std::error_code reported_by_writing;
    fs::create_directories(folder, reported_by_writing);
    validate(figure);
    const auto is_free = [&](const fs::path& file) {
      // One that could not be removed from a folder that cannot be written may be ours.
      if (!is_taken(file) || !can_write_in(folder)) return true;
      users_files.push_back(file);
      return false;
    };
    const FigureTable table(figure);
    if (const fs::path data = folder / (name + ".csv"); is_free(data)) {
      write_text_file(data, table.text);
      consolation = fmt::format(" Its data is in {}.", data.string());
    }
    const drawing::Layout layout = drawing::lay_out(figure);
    if (const fs::path file = folder / (name + ".json"); is_free(file))
      write_text_file(file, sealed_description(describe(figure, layout, table, name), name));
    for (const drawing::Format format : formats) {
      if (const fs::path file = folder / (name + extension_of(format)); is_free(file))
        write_text_file(
            file, sealed(vouching_for(drawing::render(figure, layout, format), format, table.text),
                         format, name));
    }
  } catch (const std::exception& error) {
    return fmt::format("The figure {} was not drawn. {}{}", name, error.what(), consolation);
  }
  if (users_files.empty()) return std::nullopt;
  return fmt::format(
      "The figure {} was not saved as {}. What is there is not as Infall wrote it, so it is kept; "
      "move it away to make room.",
      name, join(users_files, " or "));
}

std::optional<std::string> save(const Figure& figure, const fs::path& folder,
                                const std::string& name) {
  return save(figure, folder, name, {drawing::Format::png, drawing::Format::svg});
}

}  // namespace infall::verify
