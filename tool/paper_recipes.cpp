#include "tool/paper_recipes.hpp"

#include <algorithm>

#include "common/error.hpp"

namespace infall::cli {
namespace {

using verify::Figure;
using verify::Panel;
using Parts = std::vector<Figure>;

/// Counted from the end if `index` is negative.
Panel panel_of(const Figure& figure, int index) {
  const auto count = std::ssize(figure.panels);
  if (index >= count || -index > count) throw InputError("the run has too few snapshots");
  return figure.panels[index < 0 ? count + index : index];
}

Figure last_panel(const Parts& parts) { return {.panels = {panel_of(parts[0], -1)}}; }

Figure with_and_without_subcycling(const Parts& parts) {
  Figure figure{.panels = {panel_of(parts[0], 0), panel_of(parts[1], 0)}};
  figure.panels[0].title = "With subcycling";
  figure.panels[1].title = "Without subcycling";
  figure.columns = figure.panels[0].equal_aspect ? 2 : 1;
  return figure;
}

Figure last_row(const Parts& parts) {
  return {.columns = 2, .panels = {panel_of(parts[0], -2), panel_of(parts[0], -1)}};
}

Figure before_the_sinks(const Parts& parts) {
  Figure figure{.columns = 2};
  for (int index = 0; index < 4; ++index) figure.panels.push_back(panel_of(parts[0], index));
  return figure;
}

Figure with_and_without_checks(const Parts& parts) {
  Figure figure{"AMR (left), SPH (middle), and AMR without creation checks (right)", 3};
  for (int epoch = -4; epoch < 0; ++epoch) {
    figure.panels.insert(figure.panels.end(),
                         {panel_of(parts[0], 2 * epoch), panel_of(parts[0], 2 * epoch + 1),
                          panel_of(parts[1], epoch)});
  }
  return figure;
}

/// Each part has Shu's curve and table and, if its rate could be measured, its own point.
Figure sweep_over_instability(const Parts& parts) {
  Figure figure = parts[0];
  Panel& whole = figure.panels[0];
  std::vector<Panel> measured;
  for (const Figure& part : parts) {
    if (!part.panels[0].residuals.series.empty()) measured.push_back(part.panels[0]);
  }
  if (measured.empty()) return figure;
  std::ranges::sort(measured, {}, [](const Panel& panel) { return panel.series.back().x[0]; });
  whole = measured[0];
  const auto append = [](verify::Series& to, const verify::Series& point) {
    to.x.push_back(point.x[0]);
    to.y.push_back(point.y[0]);
  };
  for (std::size_t i = 1; i < measured.size(); ++i) {
    append(whole.series.back(), measured[i].series.back());
    append(whole.residuals.series[0], measured[i].residuals.series[0]);
  }
  return figure;
}

std::vector<PaperPart> spheres_of_every_instability(const PaperRun& usual) {
  std::vector<PaperPart> parts{{usual, "m0"}};
  const auto add = [&](const char* case_name, std::vector<std::string> assignments) {
    parts.push_back({{"sis-shu", case_name, "", std::move(assignments)}, "m0", false, true});
  };
  add("expansion-wave", {});
  add("expansion-wave", {"problem.instability=2.2"});
  add("expansion-wave", {"problem.instability=3"});
  // The usual sphere, with A = 4, 10 and 50.
  for (const std::string density : {"5.2568e-19", "1.3142e-18", "6.5710e-18"})
    add("collapse", {"problem.density=" + density});
  return parts;
}

PaperRun without_subcycling(const std::string& case_name, const std::string& orbits) {
  return {"orbits",
          case_name,
          "no-subcycling",
          {"sinks.subcycling=false", "sinks.integrator=leapfrog", "problem.orbits=" + orbits}};
}

}  // namespace

std::vector<PaperFigure> paper_figures() {
  const PaperRun oscillation{"orbits", "oscillation"}, sphere{"orbits", "static-sphere"};
  const PaperRun shu{"sis-shu", "collapse"}, cluster{"cluster", "cluster"};
  // Its companion would only repeat `cluster`.
  const PaperRun threshold_only{"cluster", "threshold-only", "", {"run.companions=false"}};
  const auto both_methods = [&](const char* drawing) { return PaperPart{cluster, drawing, true}; };
  return {
      {1,
       "Spline and Plummer softening, with the pull that two sinks felt in a run.",
       {{oscillation, "softening"}}},
      {2,
       "Two sinks on a circular orbit, over the whole run.",
       {{{"orbits", "circular"}, "trajectories"}},
       last_panel},
      {3,
       "Ten elliptical orbits, with subcycling and without.",
       {{{"orbits", "elliptical"}, "trajectories"},
        {without_subcycling("elliptical", "10"), "trajectories"}},
       with_and_without_subcycling},
      {4,
       "Two sinks that fall through each other while they drift along a periodic box, with "
       "subcycling and without.",
       {{oscillation, "trajectories"}, {without_subcycling("oscillation", "100"), "trajectories"}},
       with_and_without_subcycling},
      {5,
       "Three sinks in a frozen isothermal sphere, with the blocks of the mesh, at the start and "
       "after one inner orbit.",
       {{sphere, "mesh"}}},
      {6, "The paths of those three sinks.", {{sphere, "trajectories"}}},
      {7,
       "Accretion in a collapsing Bonnor-Ebert sphere, with sinks at 100 times the central "
       "density.",
       {{{"bonnor-ebert", "low-threshold"}, "accretion"}}},
      {8,
       "The same with sinks at 10,000 times the central density.",
       {{{"bonnor-ebert", "high-threshold"}, "accretion"}}},
      {9, "The growth of the sink in a singular isothermal sphere.", {{shu, "accretion"}}},
      {10, "Density, infall speed and mass flux in that collapse.", {{shu, "profiles"}}},
      {11,
       "Shu's coefficient of the accretion rate against the instability parameter. Each of "
       "our points is one run; those up to A = 3 start from the similarity solution.",
       spheres_of_every_instability(shu), sweep_over_instability},
      {12,
       "Column density of the rotating core of Boss and Bodenheimer. Circles show the sinks' "
       "accretion radius.",
       {{{"boss-bodenheimer", "binary"}, "column_density"}}},
      {13,
       "Column density of the turbulent cloud on the mesh and in SPH, at the start and at half a "
       "free-fall time.",
       {both_methods("column_density")},
       before_the_sinks},
      {14,
       "The cluster that forms in both methods, and on the mesh with no creation check but the "
       "rule that no sink forms inside another. Dots are sinks.",
       {both_methods("column_density"), {threshold_only, "column_density"}},
       with_and_without_checks},
      {15, "Radial profiles of the cloud in both methods.", {both_methods("profiles")}},
      {16, "Mass functions of their sinks at equal times.", {both_methods("mass_functions")}},
      {17,
       "The same at equal mass in sinks.",
       {both_methods("mass_functions_at_equal_mass")},
       last_row}};
}

}  // namespace infall::cli
