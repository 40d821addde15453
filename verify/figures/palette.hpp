// The colours and symbols of curves, and the colour maps of images.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "verify/figures/figure.hpp"

namespace infall::verify::drawing {

struct Pen {
  std::string_view rgb;     ///< As in "#0072B2".
  std::string_view symbol;  ///< Shapes differ too, for print without colour.
  int point_type;           ///< gnuplot's number for the symbol.
};

/// For a series of this Series::colour, at this place in its panel.
Pen pen_of(int colour, std::size_t place, bool over_image);

/// The Series::colour that gives `rgb`, with `symbol` if the two go together. Throws InputError if
/// none does.
int colour_of(std::string_view rgb, std::string_view symbol, std::size_t place, bool over_image);

/// They are matplotlib's too.
std::vector<std::string> colour_map_names();

/// Even samples, from the lowest value up, as in "440154". Throws InputError for an unknown name.
std::vector<std::string_view> colour_map(std::string_view name);

}  // namespace infall::verify::drawing
