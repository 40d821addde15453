// Where everything goes on the page. Lengths are SVG pixels, from the bottom left corner.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "verify/figures/figure.hpp"
#include "verify/figures/scale.hpp"

namespace infall::verify::drawing {

inline constexpr double font_size = 15, line_height = 1.5 * font_size;
inline constexpr double colour_bar_gap = 12, colour_bar_width = 16, strip_gap = 10;

struct PanelLayout {
  Scale x, y, colour;
  Scale residuals{0, 1, false};
  double left = 0, bottom = 0, width = 0, height = 0;  ///< Of the frame.
  double strip_height = 0;                             ///< Of the residuals; 0 if there are none.
  Legend legend = Legend::top_right;                   ///< Never automatic.
  /// The first of the panels that share the axis. Only the outermost of them labels it.
  std::size_t x_group = 0, y_group = 0;
  bool labels_x = true, labels_y = true;
  bool is_strip = false;
  std::string letter{};
  bool captions = false;                  ///< Whether it shows those of its markers and bands.
  double heading_height = 0;              ///< Of the letter and the title above the frame.
  double left_margin = 0;                 ///< For the y axis's ticks and label.
  double bar_bottom = 0, bar_height = 0;  ///< No colour bar if it has no height.
};

struct Layout {
  double width = 0, height = 0;
  double points_per_pixel = 0;  ///< In print.
  std::size_t columns = 1;
  std::vector<std::string> title_lines;
  std::vector<PanelLayout> panels;
  bool like_maps = false;  ///< All on the same three scales, so that one colour bar serves them.

  double in_cm(double pixels) const { return pixels * points_per_pixel * 2.54 / 72; }
  /// Less than was asked for if the text would not fit otherwise.
  double font_points() const { return font_size * points_per_pixel; }
};

/// Throws RunError if an axis has an impossible range, or the figure cannot be as small as asked.
Layout lay_out(const Figure& figure);

}  // namespace infall::verify::drawing
