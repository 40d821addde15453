#include "verify/drawing/layout.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "verify/drawing/label.hpp"

namespace infall::verify::drawing {
namespace {

constexpr double character_width = 0.64 * font_size;
constexpr double line_height = 1.5 * font_size;

PanelLayout choose_scales(const Panel& panel) {
  Extent x(panel.x), y(panel.y), colour(panel.colour_bar);
  if (panel.image) {
    for (const double edge : {panel.image->x_min, panel.image->x_max}) x.include(edge);
    for (const double edge : {panel.image->y_min, panel.image->y_max}) y.include(edge);
    for (const double value : panel.image->values) colour.include(value);
    return {x.scale(0), y.scale(0), colour.scale(0)};
  }
  for (const Series& series : panel.series) {
    for (std::size_t i = 0; i < series.x.size(); ++i) {
      const double at = series.x[i];
      if (!plottable(at, panel.x.log) || !plottable(series.y[i], panel.y.log)) continue;
      x.include(at);
      if (at >= panel.x.min.value_or(at) && at <= panel.x.max.value_or(at)) y.include(series.y[i]);
    }
  }
  for (const Marker& marker : panel.markers) x.include(marker.x);
  for (const Circle& circle : panel.circles) {
    for (const double reach : {-circle.radius, circle.radius}) {
      x.include(circle.x + reach);
      y.include(circle.y + reach);
    }
  }
  return {x.scale(0.03), y.scale(0.06), colour.scale(0)};
}

double tick_label_width(const Scale& scale) {
  double widest = 0;
  for (const Tick& tick : scale.ticks()) widest = std::max(widest, label_width(tick.label));
  return widest * character_width;
}

double span(const Scale& scale) {
  return scale.log ? std::log10(scale.max) - std::log10(scale.min) : scale.max - scale.min;
}

/// Takes the freest corner, or if data fills them all and the axes allow, makes room at the top.
void place_legend(const Panel& panel, PanelLayout& layout) {
  double width = 0, height = line_height;
  for (const Series& series : panel.series) {
    if (series.label.empty()) continue;
    width = std::max(width, (label_width(series.label) + 6) * character_width);
    height += line_height;
  }
  constexpr std::array corners{Legend::top_right, Legend::top_left, Legend::bottom_right,
                               Legend::bottom_left};
  std::array<double, 4> covered{};
  const auto count = [&](double u, double v) {
    if (!(u >= 0 && u <= 1 && v >= 0 && v <= 1)) return;
    for (int corner = 0; corner < 4; ++corner) {
      covered[corner] += (corner % 2 == 0 ? 1 - u : u) * layout.width < width &&
                         (corner < 2 ? 1 - v : v) * layout.height < height;
    }
  };
  for (const Series& series : panel.series) {
    // A line of few points also covers the ground between them.
    const int steps = series.style != Style::points && series.x.size() < 100 ? 20 : 1;
    for (std::size_t i = 0; i < series.x.size(); ++i) {
      const std::size_t next = std::min(i + 1, series.x.size() - 1);
      const double u = layout.x.fraction(series.x[i]), du = layout.x.fraction(series.x[next]) - u;
      const double v = layout.y.fraction(series.y[i]), dv = layout.y.fraction(series.y[next]) - v;
      for (int step = 0; step < steps; ++step) count(u + du * step / steps, v + dv * step / steps);
    }
  }
  for (const Marker& marker : panel.markers) {
    for (const double v : {0.0, 1.0}) count(layout.x.fraction(marker.x), v);
  }
  const auto freest = std::min_element(covered.begin(), covered.end());
  layout.legend = corners[freest - covered.begin()];
  if (*freest == 0 || panel.y.max || panel.equal_aspect || panel.image ||
      height > layout.height / 2)
    return;
  const double extra = span(layout.y) * height / (layout.height - height);
  layout.y.max =
      layout.y.log ? layout.y.max * std::pow(10.0, std::min(extra, 50.0)) : layout.y.max + extra;
  layout.legend = Legend::top_right;
}

bool has_captions(const Panel& panel) {
  const auto labelled = [](const auto& item) { return !item.label.empty(); };
  return std::any_of(panel.markers.begin(), panel.markers.end(), labelled) ||
         std::any_of(panel.bands.begin(), panel.bands.end(), labelled);
}

}  // namespace

Layout lay_out(const Figure& figure) {
  // All panels get the same margins, so that their frames line up.
  Layout layout;
  double left = 0, right = 0, top = 0;
  const double bottom = 2.8 * line_height;
  bool all_equal_aspect = true;
  for (const Panel& panel : figure.panels) {
    const PanelLayout& placed = layout.panels.emplace_back(choose_scales(panel));
    left = std::max(left, tick_label_width(placed.y) + 2.4 * line_height);
    right = std::max(right, tick_label_width(placed.x) / 2 + character_width);
    if (panel.image) {
      right = std::max(right, colour_bar_gap + colour_bar_width + tick_label_width(placed.colour) +
                                  2.2 * line_height);
    }
    top = std::max(top, line_height * (0.7 + !panel.title.empty() + has_captions(panel)));
    all_equal_aspect = all_equal_aspect && panel.equal_aspect;
  }

  const std::size_t columns = std::min<std::size_t>(figure.columns, figure.panels.size());
  const std::size_t rows = (figure.panels.size() + columns - 1) / columns;
  const double frame_width = all_equal_aspect ? 380 : columns == 1 ? 580 : 440;
  const double frame_height = all_equal_aspect || figure.panels.size() == 1 ? 380 : 300;
  const double cell_width = left + frame_width + right, cell_height = bottom + frame_height + top;
  layout.width = std::ceil(columns * cell_width);
  layout.height = std::ceil(rows * cell_height + (figure.title.empty() ? 0 : 1.5 * line_height));

  for (std::size_t i = 0; i < figure.panels.size(); ++i) {
    const Panel& panel = figure.panels[i];
    PanelLayout& placed = layout.panels[i];
    placed.width = frame_width;
    placed.height = frame_height;
    if (panel.equal_aspect) {
      const double unit = std::min(frame_width / span(placed.x), frame_height / span(placed.y));
      placed.width = unit * span(placed.x);
      placed.height = unit * span(placed.y);
    }
    const std::size_t column = i % columns, rows_below = rows - 1 - i / columns;
    placed.left = column * cell_width + left + (frame_width - placed.width) / 2;
    placed.bottom = rows_below * cell_height + bottom + (frame_height - placed.height) / 2;
    placed.legend = panel.legend;
    if (panel.legend == Legend::automatic) place_legend(panel, placed);
  }
  return layout;
}

}  // namespace infall::verify::drawing
