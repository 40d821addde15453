#include "problems/cluster/panels.hpp"

#include "common/constants.hpp"
#include "problems/cluster/measures.hpp"
#include "verify/figures/series.hpp"
#include "verify/measures/maps.hpp"

namespace infall::problems::cluster {

using namespace verify;
using constants::parsec;
using constants::solar_mass;

Panel map_panel(const Cloud& cloud, const Snapshot& snapshot, const std::string& title) {
  const double column = 2 * cloud.density() * cloud.radius;
  return column_density_panel(snapshot,
                              {cloud.box_side(), parsec, "pc", 0.03 * column, 30 * column}, title);
}

ProfilePanels::ProfilePanels() {
  mass.x = density.x = velocity.x = {.label = "Radius [pc]", .log = true};
  mass.y = {.label = "Enclosed gas and sinks [M_{☉}]", .log = true};
  density.y = {.label = "Gas density [g cm^{-3}]", .log = true};
  velocity.y = {.label = "Radial velocity [km s^{-1}]"};
}

void ProfilePanels::add(const Cloud& cloud, const Snapshot& snapshot, const std::string& label,
                        Style style) {
  const RadialProfile profile = cloud_profile(cloud, snapshot);
  const auto r = scaled(profile.radius, 1 / parsec);
  mass.series.push_back({label,
                         scaled({profile.edges.begin() + 1, profile.edges.end()}, 1 / parsec),
                         scaled(profile.enclosed_mass, 1 / solar_mass), style});
  density.series.push_back({"", r, profile.density, style, colour::automatic, label});
  velocity.series.push_back(
      {"", r, scaled(profile.radial_velocity, 1e-5), style, colour::automatic, label});
  // The tails of the outermost kernels would stretch the axis over many decades.
  if (snapshot.has_particles()) density.y.min = 0.003 * cloud.density();
}

Figure growth(const Cloud& cloud, const std::vector<const RunFolder*>& runs) {
  GrowthPanels panels(cloud.mass, cloud.free_fall_time);
  int shade = 0;
  for (const RunFolder* run : runs) {
    const bool is_alone = runs.size() == 1;
    panels.add(*run, is_alone ? run->code() : method_name(*run), shade);
    Series counts{.label = run->uses_sph() ? "Federrath et al. (2010), SPH"
                                           : "Federrath et al. (2010), 512^{3}",
                  .style = Style::points,
                  .colour = is_alone ? colour::black : shade},
        masses = counts;
    ++shade;
    if (!is_like_published(cloud)) continue;
    for (const Epoch& epoch : epochs) {
      counts.x.push_back(epoch.time);
      counts.y.push_back(epoch.of(*run).sinks);
      masses.y.push_back(epoch.of(*run).percent / 100);
    }
    masses.x = counts.x;
    panels.count.series.push_back(counts);
    panels.mass.series.push_back(masses);
  }
  return {"", 2, {panels.count, panels.mass}};
}

}  // namespace infall::problems::cluster
