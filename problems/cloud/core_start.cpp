#include <fmt/core.h>

#include "common/random_modes.hpp"
#include "problems/cloud/core.hpp"
#include "problems/cloud/quoted.hpp"
#include "problems/cloud/start.hpp"
#include "problems/shared/set_ups.hpp"

namespace infall::problems::cloud {
namespace {

using solver::GasState;
using State = std::function<GasState(const Vec3&)>;

/// And the period of the turbulence.
constexpr double box_over_radius = 3;

/// Splits a cell for as long as the density changes much across it, as it does next to a cusp.
GasState cell_mean(const Core& core, const State& state_at, const Vec3& centre, double size,
                   int splits_left = 12) {
  const double r = norm(centre);
  if (splits_left == 0 || size < core.profile.smooth_length(r) || r > core.radius + size)
    return solver::cell_mean_of_sphere(state_at, centre, size, core.radius);
  const auto part = [&](const Vec3& x) {
    return cell_mean(core, state_at, x, size / 2, splits_left - 1);
  };
  return solver::cell_mean(part, centre, size, 2);
}

decltype(solver::Setup::summary) summary_of(const Core& core, const std::string& kind_of_gas) {
  const double c = core.sound_speed, sigma = core.velocity_dispersion,
               weight = core.profile.binding_energy;
  std::string shape = core.profile.name;
  if (core.profile.balanced_depth > 0) {
    shape +=
        fmt::format(", with {:.3g} times the mass of its equilibrium",
                    constants::G * core.mass / (c * c * core.radius) / core.profile.balanced_depth);
  }
  const auto with = [](bool is_there, const std::string& text) { return is_there ? text : ""; };
  return {
      {"Mass", fmt::format("{:.4g} Msun, {}", core.mass / constants::solar_mass, shape)},
      {"Radius", in_length_units(core.radius)},
      {"Free-fall time",
       fmt::format("{} = {:.4g} s, at the mean density of {:.3g} g/cm^3",
                   in_years(core.free_fall_time), core.free_fall_time, core.mass / core.volume())},
      {"Sound speed", fmt::format("{:.3g} km/s, {}; thermal / gravitational energy is {:.3g}",
                                  c / 1e5, kind_of_gas, 1.5 * core.mass * c * c / weight)},
      {"Mach number",
       fmt::format("{:.3g}", sigma / c) +
           with(sigma > 0,
                fmt::format(", at {:.3g} km/s, with {:.0f}% of the power compressive", sigma / 1e5,
                            100 * compressive_share(core.eddies.solenoidal_weight)))},
      {"Virial parameter",
       fmt::format("{:.3g}", virial_parameter(core.mass, core.radius, sigma)) +
           with(sigma > 0, fmt::format("; turbulent / gravitational energy is {:.3g}",
                                       0.5 * core.mass * sigma * sigma / weight))},
      {"Rotational energy ratio",
       fmt::format("{:.3g}", core.rotational_energy() / weight) +
           with(core.angular_velocity != 0,
                fmt::format(", at {:.3g} rad/s", core.angular_velocity))},
      {"Mass-to-flux ratio", core.field.exists()
                                 ? fmt::format("{:.3g} times critical, at {:.3g} uG",
                                               core.field.mass_to_flux, 1e6 * core.field.strength)
                                 : "infinite, as there is no field"}};
}

}  // namespace

solver::Setup start_core(Parameters& p) {
  const Core core(p);
  const double side = box_over_radius * core.radius;
  p.suggest(keys::box_size, side * Vec3{1, 1, 1});
  p.suggest(keys::end_time, 1.3 * core.free_fall_time);
  p.suggest(keys::snapshot_times, collapse_snapshots(p));
  if (core.field.exists()) {
    p.suggest(keys::max_alfven_speed,
              usual_alfven_limit(core.field.strength, core.outer_density(),
                                 core.sound_speed * std::sqrt(core.contrast), core.mass,
                                 domain_of(p).finest_cell()));
  }
  warn_if_unresolved(p, core.mass / core.volume(), core.sound_speed);

  // Gas that starts beyond a break of a polytropic law is as warm as that law has it.
  Parameters copy = p;
  const solver::EquationOfState eos = solver::read_equation_of_state(copy);
  const auto cloud_at = [core, eos](const Vec3& x, double perturbation) {
    GasState gas = rotating_gas(x, core.profile.density(norm(x)), core.sound_speed,
                                core.angular_velocity, perturbation);
    gas.pressure *= eos.response(gas.density).heating;
    return gas;
  };
  const auto turbulence =
      lazy_turbulence(core.eddies, {core.radius, side, core.velocity_dispersion,
                                    [core](double r) { return core.profile.density(r); }});

  solver::Setup setup;
  setup.sound_speed = core.sound_speed;
  setup.cloud_radius = core.radius;
  setup.gas_mass = core.mass;
  setup.ambient = {core.outer_density(), {}, cloud_at({core.radius, 0, 0}, 0).pressure};
  setup.gas = [=, outside = setup.ambient](const Vec3& centre, double size) {
    if (norm(centre) > core.radius + size) return outside;
    const Vec3 eddy = core.velocity_dispersion > 0 ? turbulence(centre, size) : Vec3{};
    const auto state_at = [&](const Vec3& x) {
      if (norm(x) >= core.radius) return outside;
      GasState gas = cloud_at(x, core.perturbation);
      gas.velocity += eddy;
      return gas;
    };
    return cell_mean(core, state_at, centre, size);
  };
  core.field.thread(setup);
  setup.summary = summary_of(core, copy.stored_text(keys::equation_of_state));
  return setup;
}

}  // namespace infall::problems::cloud
