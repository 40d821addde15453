#include "verify/figures/figure_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <set>

#include "common/error.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"
#include "verify/checks/check.hpp"

namespace infall::verify {
namespace {

std::vector<std::string> names_of(const std::vector<Series>& all) {
  std::set<std::string> taken{"circle", "image"};
  std::vector<std::string> names;
  for (const Series& series : all) {
    std::string wanted = valid_utf8(series.name.empty() ? series.label : series.name);
    if (wanted.empty()) wanted = fmt::format("series {}", names.size() + 1);
    std::ranges::replace_if(
        wanted, [](unsigned char c) { return c < ' '; }, ' ');
    std::string name = wanted;
    for (int n = 2; !taken.insert(name).second; ++n) name = fmt::format("{} ({})", wanted, n);
    names.push_back(name);
  }
  return names;
}

}  // namespace

FigureTable::FigureTable(const Figure& figure) : text(figure_data_header) {
  const auto out = std::back_inserter(text);
  std::size_t row = 0;
  const auto add_curves = [&](int number, const std::vector<Series>& all) {
    std::vector<Rows> rows;
    for (const std::string& name : names_of(all)) {
      const Series& series = all[rows.size()];
      const std::string cell = replace_all(name, "\"", "\"\"");
      for (std::size_t i = 0; i < series.x.size(); ++i)
        fmt::format_to(out, "{},\"{}\",{},{},\n", number, cell, series.x[i], series.y[i]);
      rows.push_back({name, row, series.x.size()});
      row += series.x.size();
    }
    return rows;
  };
  int number = 0;
  for (const Panel& panel : figure.panels) {
    panels.push_back({.series = add_curves(++number, panel.series)});
    for (const Circle& circle : panel.circles)
      fmt::format_to(out, "{},circle,{},{},{}\n", number, circle.x, circle.y, circle.radius);
    row += panel.circles.size();
    if (!panel.image) continue;
    const Image& image = *panel.image;
    for (std::size_t j = 0; j < image.ny; ++j) {
      for (std::size_t i = 0; i < image.nx; ++i) {
        fmt::format_to(out, "{},image,{},{},{}\n", number, image.x_centre(i), image.y_centre(j),
                       image.at(i, j));
      }
    }
    panels.back().image = {"image", row, image.values.size()};
    row += image.values.size();
  }
  for (std::size_t p = 0; p < panels.size(); ++p) {
    const std::vector<Series>& residuals = figure.panels[p].residuals.series;
    if (residuals.empty()) continue;
    panels[p].residuals_number = ++number;
    panels[p].residuals = add_curves(number, residuals);
  }
}

FigureData read_figure_data(const std::filesystem::path& file) {
  const std::string text = read_text_file(file, 1024 * mebibyte);
  if (!text.starts_with(figure_data_header)) {
    throw InputError(
        fmt::format("{} does not begin with {}", file.string(), trim(figure_data_header)));
  }
  FigureData data;
  const std::vector<std::string_view> lines = split(text, '\n');
  for (std::size_t line = 1; line < lines.size(); ++line) {
    std::string_view rest = lines[line];
    if (rest.empty()) continue;
    const auto refuse = [&] {
      throw InputError(fmt::format("{}, line {}: \"{}\" is not a row of {}", file.string(),
                                   line + 1, excerpt(lines[line]), trim(figure_data_header)));
    };
    // Only the name may hold commas, so the numbers are taken from both ends.
    std::array<double, 3> numbers{};
    for (int column = 2; column >= 0; --column) {
      const std::size_t comma = rest.rfind(',');
      if (comma == std::string_view::npos) refuse();
      const std::string_view cell = rest.substr(comma + 1);
      const std::optional<double> number = cell.empty() ? missing : parse_number(cell);
      if (!number) refuse();
      numbers[column] = number.value_or(missing);
      rest = rest.substr(0, comma);
    }
    const double panel = take_number(rest).value_or(0);
    if (!(panel >= 1 && panel < 1e6) || !rest.starts_with(',')) refuse();
    rest.remove_prefix(1);
    if (rest.size() >= 2 && rest.front() == '"') rest = rest.substr(1, rest.size() - 2);
    FigureColumns& columns = data[{static_cast<int>(panel), replace_all(rest, "\"\"", "\"")}];
    columns.x.push_back(numbers[0]);
    columns.y.push_back(numbers[1]);
    columns.value.push_back(numbers[2]);
  }
  return data;
}

}  // namespace infall::verify
