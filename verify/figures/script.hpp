// A figure as gnuplot commands and the data that they read.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "verify/figures/figure.hpp"
#include "verify/figures/layout.hpp"

namespace infall::verify::drawing {

enum class Format { png, svg, pdf };

/// Where gnuplot must find the data. Version 6 allows none among the commands of a multiplot.
inline constexpr int data_descriptor = 3;

struct Script {
  std::string commands;
  std::vector<std::array<double, 3>> data;  ///< Rows of x, y and value, which it reads as binary.
};

/// The picture goes to gnuplot's standard output, so the script holds no name from a user.
Script script(const Figure& figure, const Layout& layout, Format format);

}  // namespace infall::verify::drawing
