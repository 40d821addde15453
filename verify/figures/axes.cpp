#include "verify/figures/axes.hpp"

#include <algorithm>

namespace infall::verify::drawing {
namespace {

PanelLayout choose_scales(const Panel& panel) {
  Extent x(panel.x), y(panel.y), colour(panel.colour_bar), residuals(panel.residuals.y);
  const auto for_each_point = [&](const std::vector<Series>& all, bool log, const auto& visit) {
    for (const Series& series : all) {
      for (std::size_t i = 0; i < series.x.size(); ++i) {
        const double at = series.x[i];
        if (plottable(at, panel.x.log) && plottable(series.y[i], log) &&
            at >= panel.x.min.value_or(at) && at <= panel.x.max.value_or(at))
          visit(at, series.y[i]);
      }
    }
  };
  residuals.include(0);
  for_each_point(panel.residuals.series, panel.residuals.y.log,
                 [&](double, double value) { residuals.include(value); });
  Scale strip = residuals.scale(0.15);
  // Otherwise the frame would hide the line at zero.
  if (strip.min == 0 && !panel.residuals.y.min) strip.min = -0.12 * strip.max;
  if (panel.image) {
    for (const double edge : {panel.image->x_min, panel.image->x_max}) x.include(edge);
    for (const double edge : {panel.image->y_min, panel.image->y_max}) y.include(edge);
    for (const double value : panel.image->values) colour.include(value);
    return {x.scale(0), y.scale(0), colour.scale(0), strip};
  }
  for_each_point(panel.series, panel.y.log, [&](double at, double value) {
    x.include(at);
    y.include(value);
  });
  for (const Marker& marker : panel.markers) x.include(marker.x);
  for (const Circle& circle : panel.circles) {
    for (const double reach : {-circle.radius, circle.radius}) {
      x.include(circle.x + reach);
      y.include(circle.y + reach);
    }
  }
  return {x.scale(0.03), y.scale(0.06), colour.scale(0), strip};
}

bool is_same(const Scale& a, const Scale& b) {
  return a.min == b.min && a.max == b.max && a.log == b.log;
}

bool are_like_maps(const Figure& figure, const std::vector<PanelLayout>& placed) {
  const Panel& first = figure.panels.front();
  for (std::size_t i = 0; i < placed.size(); ++i) {
    const Panel& panel = figure.panels[i];
    if (!panel.image || panel.x.label != first.x.label || panel.y.label != first.y.label ||
        panel.colour_bar.label != first.colour_bar.label || !is_same(placed[i].x, placed[0].x) ||
        !is_same(placed[i].y, placed[0].y) || !is_same(placed[i].colour, placed[0].colour))
      return false;
  }
  return placed.size() > 1;
}

struct Direction {
  Axis Panel::*axis;
  Scale PanelLayout::*scale;
  std::size_t PanelLayout::*group;
  std::size_t stride;  ///< From a panel to its neighbour.
};

/// Adds panel `last` to the group before it, unless the range that serves all would squeeze one.
void try_to_share(const Figure& figure, Layout& layout, const Direction& along, std::size_t last) {
  constexpr double least_share = 0.4;
  const std::size_t first = layout.panels[last - along.stride].*along.group;
  const Panel &a = figure.panels[first], &b = figure.panels[last];
  const Axis &axis_a = a.*along.axis, &axis_b = b.*along.axis;
  const Scale scale_a = layout.panels[first].*along.scale;
  const Scale scale_b = layout.panels[last].*along.scale;
  if (axis_a.label.empty() || axis_a.label != axis_b.label || axis_a.log != axis_b.log) return;
  const Scale both{std::min(scale_a.min, scale_b.min), std::max(scale_a.max, scale_b.max),
                   scale_a.log};
  if (a.equal_aspect || b.equal_aspect || a.image || b.image) {
    // Their frames line up only if both axes agree.
    if (a.equal_aspect != b.equal_aspect ||
        !is_same(layout.panels[first].x, layout.panels[last].x) ||
        !is_same(layout.panels[first].y, layout.panels[last].y))
      return;
  } else if (axis_a.min != axis_b.min || axis_a.max != axis_b.max ||
             std::min(scale_a.span(), scale_b.span()) < least_share * both.span()) {
    return;
  }
  layout.panels[last].*along.group = first;
  for (std::size_t i = first; i <= last; i += along.stride) layout.panels[i].*along.scale = both;
}

}  // namespace

Layout choose_axes(const Figure& figure) {
  Layout layout;
  const std::size_t count = figure.panels.size();
  const std::size_t columns = layout.columns = std::min<std::size_t>(figure.columns, count);
  for (std::size_t i = 0; i < count; ++i) {
    layout.panels.push_back(choose_scales(figure.panels[i]));
    layout.panels[i].x_group = layout.panels[i].y_group = i;
  }
  if (!figure.appearance.shared_axes) return layout;
  layout.like_maps = are_like_maps(figure, layout.panels);
  for (std::size_t i = 1; i < count; ++i) {
    if (i >= columns)
      try_to_share(figure, layout, {&Panel::x, &PanelLayout::x, &PanelLayout::x_group, columns}, i);
    if (i % columns > 0)
      try_to_share(figure, layout, {&Panel::y, &PanelLayout::y, &PanelLayout::y_group, 1}, i);
  }
  for (std::size_t i = 0; i < count; ++i) {
    PanelLayout& placed = layout.panels[i];
    placed.labels_x = i + columns >= count || layout.panels[i + columns].x_group != placed.x_group;
    placed.labels_y = placed.y_group == i;
  }
  return layout;
}

}  // namespace infall::verify::drawing
