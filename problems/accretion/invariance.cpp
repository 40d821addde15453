// Bondi's flow once more in three ways that must not change the rate.

#include <fmt/core.h>

#include "problems/accretion/bondi.hpp"
#include "problems/accretion/limits.hpp"
#include "problems/accretion/problem.hpp"
#include "problems/shared/measures.hpp"

namespace infall::problems::accretion {
namespace {

using namespace verify;

constexpr double boost = 3;
constexpr std::array<std::array<const char*, 2>, change_count> changes{
    {{"boosted", "after a boost to Mach 3"},
     {"shifted", "after a shift within the cell"},
     {"coarser", "beside a level boundary"}}};

struct Invariance : Bondi {
  explicit Invariance(Parameters& parameters) : Bondi(parameters, 2.5) {}

  solver::Setup set_up(Parameters& parameters) const {
    return Bondi::set_up(parameters, 0.5 * boost * scene.sound_speed * duration);
  }

  std::vector<cli::Companion> companions(const Parameters&) const {
    // In the middle of eight sibling blocks, a sink is eight cells from the next level.
    return {
        {changes[boosted][0],
         {vector_assignment(
             "problem.bulk_velocity",
             scene.bulk_velocity + boost * scene.sound_speed * Vec3{0.8, 0.48, 0.36})}},
        {changes[shifted][0],
         {vector_assignment("problem.offset",
                            scene.offset + scene.cell() * Vec3{0.5, 0.37, 0.21})}},
        {changes[coarser][0],
         {fmt::format("{}=0", keys::sink_cells), fmt::format("{}=8", keys::block_cells),
          vector_assignment("problem.offset", scene.offset + 8 * scene.cell() * Vec3{1, 1, 1})}}};
  }

  cli::Verdict check(const RunFolder& run) const {
    cli::Verdict verdict = Bondi::check(run);
    if (!has_companions(run)) return verdict;
    if (const Check& rate = verdict.checks.front(); rate.measured < 0.01 * rate.expected) {
      verdict.notes.push_back(
          {.name = "not checked: changes of the rate", .text = "The sink takes next to nothing."});
      return verdict;
    }
    for (const Change change : {boosted, shifted, coarser}) {
      verdict.add(
          {fmt::format("change of the rate {}", changes[change][1]),
           "Relative. Under three times the largest that this recipe shows at this resolution",
           "Symmetry"},
          [&](const Claim& claim) {
            const double ratio = late_rate(scene, companion(run, changes[change][0]), duration) /
                                 late_rate(scene, run, duration);
            return check_change(claim, ratio - 1, recipe_of(run).value(), change,
                                flow.sonic_radius() * scene.bondi_cells);
          });
    }
    return verdict;
  }

  Figure figure(const RunFolder& run) const {
    Panel rates = rate_panel();
    rates.series.push_back(
        rate_of(run, run.foreign() != nullptr ? run.code() : "at rest on a corner"));
    for (const auto& [name, description] : changes) {
      if (has_companions(run)) rates.series.push_back(rate_of(companion(run, name), description));
    }
    return {fmt::format("Bondi's flow with r_{{B}} = {:g} cells", scene.bondi_cells), 1, {rates}};
  }
};

}  // namespace

void add_invariance(cli::Cases& cases) { cases.add<Invariance>("invariance"); }

}  // namespace infall::problems::accretion
