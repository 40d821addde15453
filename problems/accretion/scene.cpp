#include "problems/accretion/scene.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/constants.hpp"
#include "problems/shared/grading.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/set_ups.hpp"
#include "problems/shared/window.hpp"
#include "verify/figures/series.hpp"
#include "verify/measures/profiles.hpp"
#include "verify/runs/foreign_gas.hpp"

namespace infall::problems::accretion {

using namespace verify;
using constants::G;

namespace {

double fineness_of(const Parameters& parameters) {
  const std::string preset = parameters.stored_text(keys::preset);
  return preset == "quick" ? 1 : preset == "standard" ? 2 : 4;
}

}  // namespace

Scene::Scene(Parameters& p, double usual_cells, double thinness)
    : mass(p.number("problem.mass", Dimension::mass, constants::solar_mass, Range::positive(),
                    "The sink's mass")),
      sound_speed(p.number("problem.sound_speed", Dimension::velocity, 2e4, Range::positive(),
                           "The gas's sound speed far away")),
      fineness(fineness_of(p)),
      bondi_cells(p.number(
          "problem.bondi_cells", Dimension::none, usual_cells * fineness, Range::between(1e-3, 1e5),
          "The Bondi radius G M / c^2 in finest cells; it sets the size of the cell")),
      density(p.number("problem.density", Dimension::density,
                       thinness * mass / std::pow(std::max(bondi_radius(), 10 * cell()), 3),
                       Range::positive(),
                       "The gas's density far away, or in the disc; by default, too thin to change "
                       "the sink's mass")),
      offset(p.vector("problem.offset", Dimension::length, {}, Range::any(),
                      "Of the sink from the centre of the box, where eight cells meet")),
      bulk_velocity(p.vector("problem.bulk_velocity", Dimension::velocity, {}, Range::any(),
                             "A uniform velocity of the gas and the sink")),
      is_sharp(wants_sharp_tolerances(p, true)) {}

double Scene::bondi_radius() const { return G * mass / (sound_speed * sound_speed); }

solver::Setup Scene::set_up(Parameters& p, double duration, double reach, double gamma,
                            solver::GasState far) const {
  refuse_sph(p, ", whose gas is endless and whose recipes are the mesh's; use \"amr\"");
  p.suggest(keys::end_time, duration);
  if (gamma > 1) {
    p.suggest(keys::equation_of_state, "ideal");
    p.suggest(keys::gamma, gamma);
  }
  const double base = std::max(p.stored_number(keys::base_cells), 1.0);
  const double half = reach + norm(offset) + 0.5 * duration * norm(bulk_velocity);
  p.suggest(keys::levels,
            static_cast<int>(std::max(std::ceil(std::log2(2 * half / (base * cell()))), 0.0)));
  p.suggest(keys::box_size,
            base * std::exp2(p.stored_number(keys::levels)) * cell() * Vec3{1, 1, 1});
  // These two take nothing below their threshold, and this gas is far below the Jeans density.
  if (const Recipe recipe = read_recipe(p); recipe == Recipe::threshold || recipe == Recipe::flux)
    p.suggest(keys::density_threshold, density);

  solver::Setup setup;
  setup.sound_speed = sound_speed;
  far.velocity += bulk_velocity;
  setup.ambient = far;
  setup.gas = [far](const Vec3&, double) { return far; };
  solver::Sink& sink = setup.sinks.emplace_back();
  sink.mass = mass;
  sink.position = place_at(0, duration);
  sink.velocity = bulk_velocity;
  return setup;
}

void Scene::fill(solver::Setup& setup,
                 const std::function<solver::GasState(const Vec3&)>& gas) const {
  setup.gas = [gas, sink = setup.sinks.front()](const Vec3& centre, double size) {
    solver::GasState mean = solver::cell_mean(gas, centre - sink.position, size, 2);
    mean.velocity += sink.velocity;
    return mean;
  };
}

double read_gamma(Parameters& p) {
  return p.number("problem.gamma", Dimension::none, 1, Range::between(1, 1.6667),
                  "The adiabatic index; 1 is isothermal");
}

const SinkTrack& sink_of(const Scene& scene, const RunFolder& run) {
  if (run.sinks().size() != 1)
    throw InputError(fmt::format("there are {} sinks, where the case has one", run.sinks().size()));
  const SinkTrack& sink = run.sink(0);
  const auto [least, most] = std::ranges::minmax(sink.mass);
  if (!(least > 0.98 * scene.mass && most < 1.02 * scene.mass)) {
    throw InputError(
        fmt::format("the sink has {:.4g} to {:.4g} g, and the reference needs it within 2% of "
                    "problem.mass = {:.4g} g{}",
                    least, most, scene.mass, most > 1.02 * least ? "; lower problem.density" : ""));
  }
  return sink;
}

Vec3 last_place(const Scene& scene, const RunFolder& run) {
  if (run.foreign() == nullptr) return run.sink(0).position.back();
  const Snapshot snapshot = final_snapshot(run);
  return snapshot.sinks().size() == 1
             ? snapshot.sinks().front().position
             : scene.place_at(snapshot.time(), run.foreign_gas()->scales.time);
}

std::vector<double> gained(const Scene& scene, const RunFolder& run) {
  const SinkTrack& sink = sink_of(scene, run);
  std::vector<double> gain = sink.mass;
  for (double& mass : gain) mass -= sink.mass.front();
  if (run.foreign() != nullptr || largest_magnitude(gain) > 1e-10 * scene.mass) return gain;
  // The gas is so thin that the mass has too few digits to show it.
  for (std::size_t row = 1; row < gain.size(); ++row)
    gain[row] = gain[row - 1] + sink.mdot[row] * (sink.time[row] - sink.time[row - 1]);
  return gain;
}

double late_rate(const Scene& scene, const RunFolder& run, double duration) {
  const SinkTrack& sink = sink_of(scene, run);
  const auto [first, last] = rows_within(sink, duration / 2, duration);
  const std::vector<double> gain = gained(scene, run);
  // Every rate here goes as the square of the mass.
  const double growth = 0.5 * (sink.mass[first] + sink.mass[last]) / scene.mass;
  return (gain[last] - gain[first]) / (sink.time[last] - sink.time[first]) / (growth * growth);
}

Series rate_series(const Scene& scene, const RunFolder& run, double time_unit, double unit,
                   const std::string& label) {
  const Series rate = mean_slopes(run.sink(0).time, gained(scene, run), 50);
  return {label, scaled(rate.x, 1 / time_unit), scaled(rate.y, 1 / unit)};
}

Panel density_slice(const Scene& scene, const RunFolder& run, int normal, double half_width,
                    double unit, const std::string& unit_name) {
  const double depth = run.finest_cell_size();
  const auto pixels =
      static_cast<std::size_t>(std::clamp(2 * half_width * unit / depth, 2.0, 400.0));
  Image image = column_density(final_snapshot(run), normal, last_place(scene, run),
                               2 * half_width * unit, pixels, depth);
  for (double& value : image.values) value /= depth * scene.density;
  image.x_min = image.y_min = -half_width;
  image.x_max = image.y_max = half_width;
  const auto axis = [&](int a) {
    return Axis{.label = fmt::format("{} [{}]", axis_name(a), unit_name),
                .min = -half_width,
                .max = half_width};
  };
  return {.x = axis(normal == 0 ? 1 : 0),
          .y = axis(normal == 2 ? 1 : 2),
          .equal_aspect = true,
          .image = image,
          .colour_bar = {.label = "Density / problem.density", .log = true},
          .circles = {{0, 0, run.config().stored_number(keys::accretion_radius) / unit}}};
}

}  // namespace infall::problems::accretion
