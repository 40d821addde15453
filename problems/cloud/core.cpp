#include "problems/cloud/core.hpp"

#include "problems/cloud/quoted.hpp"
#include "problems/shared/sound_speed.hpp"
#include "reference/free_fall.hpp"

namespace infall::problems::cloud {
namespace {

using namespace verify;
constexpr double usual_contrast = 100;

double read_angular_velocity(Parameters& p, const Profile& profile) {
  constexpr const char* ratio_key = "problem.rotational_energy_ratio";
  const double beta =
      p.number(ratio_key, Dimension::none, 0, Range::between(0, 100),
               "Sets the default angular velocity: beta, the energy of rigid rotation over the "
               "cloud's gravitational energy");
  return read_implied(p, "problem.angular_velocity", Dimension::frequency,
                      std::sqrt(2 * beta * profile.binding_energy / profile.moment_of_inertia),
                      Range::any(), ratio_key,
                      "The rate of rigid rotation about z, in radians per second");
}

Eddies read_eddies(Parameters& p, bool are_used) {
  Eddies eddies = Eddies::read(p, are_used);
  eddies.solenoidal_weight = read_solenoidal_weight(p);
  if (!are_used) p.without_effect("problem.solenoidal_weight", "problem.velocity_dispersion is 0");
  return eddies;
}

}  // namespace

Core::Core(Parameters& p)
    : mass(p.number("problem.mass", Dimension::mass, constants::solar_mass, Range::positive(),
                    "The cloud's mass")),
      radius(p.number("problem.radius", Dimension::length, 5e16, Range::positive(),
                      "The cloud's radius; in driven-box, half the side of the box")),
      sound_speed(read_sound_speed(p)),
      profile(p, mass, radius),
      perturbation(p.number("problem.perturbation", Dimension::none, 0, Range::between(0, 0.99),
                            "The amplitude of an m = 2 wave in the density")),
      contrast(p.number("problem.contrast", Dimension::none, usual_contrast,
                        Range::between(10, 1e4),
                        "How many times thinner and hotter the surroundings are than the cloud's "
                        "edge; the step shortens as its square root")),
      angular_velocity(read_angular_velocity(p, profile)),
      velocity_dispersion(read_velocity_dispersion(p, mass, radius, sound_speed, 0)),
      eddies(read_eddies(p, velocity_dispersion > 0)),
      field(read_field(p, mass, radius)),
      free_fall_time(reference::free_fall_time(mass / volume())) {
  p.define_unit("tff", Dimension::time, free_fall_time);
  if (uses_sph(p)) {
    p.without_effect("problem.contrast", "in SPH the surroundings are only a pressure");
    contrast = usual_contrast;
  }
}

Scales Core::scales() const {
  return {mass, radius, sound_speed, std::hypot(velocity_dispersion, angular_velocity * radius),
          free_fall_time};
}

void Core::check(const RunFolder& run, cli::Verdict& verdict) const {
  const auto first = [&](const char* column) {
    const std::vector<double>& values = run.history().column(column);
    return values.empty() ? missing : values.front();
  };
  // Of the mean over a cell, which is of second order; 1 for the quick preset's cells.
  const double coarseness =
      run.uses_sph() ? 1 : std::max(std::pow(run.base_cell_size() / radius * 32 / 3, 2), 1.0);
  verdict.add({"first mass / problem.mass",
               "Without the surroundings. Each cell is sampled at a finite number of points",
               "problem.mass"},
              [&](const Claim& claim) {
                const Vec3 box = run.config().stored_vector(keys::box_size);
                const double outside = run.uses_sph() ? 0 : box.x * box.y * box.z - volume();
                return check_relative(claim, (first("gas_mass") - outside * outer_density()) / mass,
                                      1, 0.005 * coarseness);
              });
  const double spin = profile.moment_of_inertia * angular_velocity;
  if (velocity_dispersion > 0) {
    verdict.add(
        {"first Mach number",
         "Without the rigid rotation. Eddies smaller than a cell are averaged away",
         "problem.velocity_dispersion"},
        [&](const Claim& claim) {
          const double turbulent =
              first("kinetic_energy") - angular_velocity * first("lz") + rotational_energy();
          // The energy in eddies below a size goes as that size to the power −index − 3.
          // A concentrated cloud has the eddies of a smaller one, which binds its mass as tightly.
          const double size = 0.6 * constants::G * mass * mass / profile.binding_energy;
          const double unresolved =
              std::pow(run.base_cell_size() / size, -eddies.spectral_index - 3);
          const double blur = 0.01 * coarseness * rotational_energy() /
                              (mass * velocity_dispersion * velocity_dispersion);
          return check_relative(claim, std::sqrt(2 * std::abs(turbulent) / mass) / sound_speed,
                                velocity_dispersion / sound_speed, 0.02 + 0.7 * unresolved + blur);
        });
  } else if (spin != 0) {
    verdict.add({"first angular momentum / (I Omega)", "A cell's own spin about its centre is lost",
                 "problem.angular_velocity"},
                [&](const Claim& claim) {
                  const double share = run.base_cell_size() * run.base_cell_size() * mass /
                                       (6 * profile.moment_of_inertia);
                  return check_relative(claim, first("lz") / spin, 1, 0.01 + 2 * share);
                });
  }
  field.add_note(verdict.notes);
}

}  // namespace infall::problems::cloud
