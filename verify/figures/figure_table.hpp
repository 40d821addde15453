// A figure's numbers as NAME.csv holds them.
#pragma once

#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "verify/figures/figure.hpp"

namespace infall::verify {

inline constexpr std::string_view figure_data_header = "panel,series,x,y,value\n";

struct FigureTable {
  /// Rows count from 0, after the header. No two curves of a panel have the same name.
  struct Rows {
    std::string name{};
    std::size_t first = 0, count = 0;
  };
  struct OfPanel {
    std::vector<Rows> series{}, residuals{};
    Rows image{};
    int residuals_number = 0;  ///< The strips are numbered after the last panel.
  };

  explicit FigureTable(const Figure& figure);

  std::string text;
  std::vector<OfPanel> panels;
};

struct FigureColumns {
  std::vector<double> x, y, value;
};

/// By the panel's number and the series' name. Throws InputError.
using FigureData = std::map<std::pair<int, std::string>, FigureColumns>;
FigureData read_figure_data(const std::filesystem::path& file);

}  // namespace infall::verify
