// Where everything goes on the page. Lengths are SVG pixels, from the bottom left corner.
#pragma once

#include <vector>

#include "verify/drawing/scale.hpp"
#include "verify/figure.hpp"

namespace infall::verify::drawing {

inline constexpr double font_size = 15;
inline constexpr double colour_bar_gap = 12, colour_bar_width = 16;

struct PanelLayout {
  Scale x, y, colour;
  double left = 0, bottom = 0, width = 0, height = 0;  ///< Of the frame.
  Legend legend = Legend::top_right;                   ///< Never automatic.
};

struct Layout {
  double width = 0, height = 0;
  std::vector<PanelLayout> panels;
};

Layout lay_out(const Figure& figure);

}  // namespace infall::verify::drawing
