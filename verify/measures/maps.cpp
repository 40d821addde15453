#include "verify/measures/maps.hpp"

#include <algorithm>

#include "verify/measures/profiles.hpp"

namespace infall::verify {

Panel column_density_panel(const Snapshot& snapshot, const MapView& view,
                           const std::string& title) {
  const double pixels =
      std::clamp(std::round(view.width / snapshot.finest_cell_size()), 16.0, 512.0);
  const double half = 0.5 * view.width / view.unit;
  Panel panel{.title = title,
              .x = {.label = "x [" + view.unit_name + "]", .min = -half, .max = half},
              .y = {.label = "y [" + view.unit_name + "]", .min = -half, .max = half},
              .equal_aspect = true,
              .image = column_density(snapshot, 2, {}, view.width, static_cast<std::size_t>(pixels))
                           .in_units_of(view.unit),
              .colour_bar = {"Column density [g cm^{-2}]", true, view.least, view.most}};
  Series dots{.style = Style::points, .name = "Sinks"};
  for (const SnapshotSink& sink : snapshot.sinks()) {
    const Vec3 place = sink.position / view.unit;
    if (view.sink_radius > 0) {
      panel.circles.push_back({place.x, place.y, view.sink_radius / view.unit});
    } else {
      dots.x.push_back(place.x);
      dots.y.push_back(place.y);
    }
  }
  if (!dots.x.empty()) panel.series.push_back(dots);
  return panel;
}

}  // namespace infall::verify
