#include <fmt/core.h>

#include "common/constants.hpp"
#include "common/random_modes.hpp"
#include "problems/cloud/box.hpp"
#include "problems/cloud/quoted.hpp"
#include "problems/cloud/start.hpp"
#include "problems/shared/set_ups.hpp"

namespace infall::problems::cloud {
namespace {

double read_side(Parameters& p) {
  const double radius = p.number("problem.radius", Dimension::length, 0.25 * constants::parsec,
                                 Range::positive(), "Half the side of the box");
  p.suggest(keys::box_size, 2 * radius * Vec3{1, 1, 1});
  const double side = domain_of(p).size.x;
  if (std::abs(side / (2 * radius) - 1) > 1e-9)
    p.without_effect("problem.radius", "mesh.box_size overrides it");
  return side;
}

/// The first kick, the steady state at up to 13 even times, and the collapse.
std::vector<double> snapshot_times(const DrivenBox& box, const Parameters& p) {
  const double end = end_time_of(p),
               last = box.gravity_time > 0 ? std::min(end, box.gravity_time) : end;
  std::vector<double> times;
  if (box.first_kick_time() < end) times.push_back(box.first_kick_time());
  const double span = last - box.settling_time();
  const int strides =
      static_cast<int>(std::clamp(std::round(2 * span / box.turnover_time()), 0.0, 12.0));
  for (int i = 0; i < strides; ++i) times.push_back(box.settling_time() + span * i / strides);
  if (last < end) times.push_back(last);
  for (const double time : collapse_snapshots(p, last)) times.push_back(time);
  return times;
}

decltype(solver::Setup::summary) summary_of(const DrivenBox& box) {
  const solver::Driving& driving = box.driving;
  return {{"Mass", fmt::format("{:.4g} Msun, at {:.3g} g/cm^3", box.mass / constants::solar_mass,
                               box.density())},
          {"Side of the box", in_length_units(box.side)},
          {"Free-fall time",
           fmt::format("{} = {:.4g} s", in_years(box.free_fall_time), box.free_fall_time)},
          {"Turnover time",
           fmt::format("{} = {:.4g} s", in_years(box.turnover_time()), box.turnover_time())},
          {"Mach number",
           fmt::format("{:.3g}, at {:.3g} km/s, with {:.0f}% of the force compressive", box.mach(),
                       driving.speed / 1e5, 100 * compressive_share(driving.solenoidal_weight))},
          {"Virial parameter",
           fmt::format("{:.3g}", virial_parameter(box.mass, box.side / 2, driving.speed))},
          {"Mass-to-flux ratio", box.field.exists()
                                     ? fmt::format("{:.3g} times critical, at {:.3g} uG",
                                                   box.field.mass_to_flux, 1e6 * box.field.strength)
                                     : "infinite, as there is no field"}};
}

}  // namespace

solver::Setup start_driven_box(Parameters& p) {
  refuse_sph(p, ", as SPH has neither driving nor periodic gravity; use \"amr\"");
  const DrivenBox box(p, read_side(p));
  const bool collapses = box.gravity_time > 0;
  p.suggest(keys::self_gravity, collapses);
  Parameters copy = p;
  const bool has_gravity = solver::read_gravity_config(copy, domain_of(p)).enabled;
  p.suggest(keys::creation, has_gravity);
  p.suggest(keys::levels, has_gravity ? 1 : 0);
  p.suggest(keys::end_time,
            collapses ? box.gravity_time + box.free_fall_time : 8 * box.turnover_time());
  p.suggest(keys::snapshot_times, snapshot_times(box, p));
  if (box.field.exists()) {
    p.suggest(keys::max_alfven_speed,
              usual_alfven_limit(box.field.strength, box.density() / 100, box.driving.speed,
                                 box.mass, domain_of(p).finest_cell()));
  }
  warn_if_unresolved(p, box.density(), box.sound_speed);
  if (!has_gravity) p.without_effect("problem.gravity_time", "gravity.self_gravity is false");

  solver::Setup setup;
  setup.sound_speed = box.sound_speed;
  setup.gas_mass = box.mass;
  setup.gas =
      [gas =
           solver::GasState{box.density(), {}, box.density() * box.sound_speed * box.sound_speed}](
          const Vec3&, double) { return gas; };
  box.field.thread(setup);
  setup.driving = box.driving;
  setup.gravity_time = has_gravity ? box.gravity_time : 0;
  setup.summary = summary_of(box);
  setup.summary.emplace_back("Gravity", !has_gravity ? "none; see problem.gravity_time"
                                                     : "from " + in_years(box.gravity_time));
  return setup;
}

}  // namespace infall::problems::cloud
