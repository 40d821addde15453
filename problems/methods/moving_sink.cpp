// A sink passes a cloud at rest in a periodic box, and falls into it as it collapses. Nothing acts
// from outside, so the total momentum stays the sink's first.
#include <fmt/core.h>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/methods/problem.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/set_ups.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems::methods {

struct MovingSink {
  explicit MovingSink(Parameters& parameters);

  double sink_mass;
  /// The values of FLASH's test of momentum conservation with sinks.
  static constexpr double side = 2.58e17, radius = 7.714e16, sound_speed = 2e4;
  static constexpr Vec3 position{9.68e16, 0, 0}, velocity{0, 2e4, 0};
  static constexpr double density =
      constants::solar_mass / (4 * constants::pi / 3 * radius * radius * radius);
  static constexpr double outer_density = density / 100;

  solver::Setup set_up(Parameters& parameters) const;
  verify::ProblemScales scales() const { return scales_of_cloud(radius, constants::solar_mass, 0); }
  std::vector<cli::Companion> companions(const Parameters&) const { return {}; }
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

namespace {

using namespace verify;
using constants::G;
using constants::pi;
using constants::year;

/// The pull of the cloud and its copies within `shells` boxes, less that of their mean density. It
/// shares nothing with the solver's Ewald sum, and converges as 1 / shells².
Vec3 lattice_pull(int shells) {
  constexpr double side = MovingSink::side;
  constexpr Vec3 place = MovingSink::position;
  Vec3 pull = 4 * pi / (3 * side * side * side) * place;
  for (int k = -shells; k <= shells; ++k) {
    for (int j = -shells; j <= shells; ++j) {
      for (int i = -shells; i <= shells; ++i) {
        const Vec3 towards = Vec3{i * side, j * side, k * side} - place;
        pull += towards / std::pow(norm(towards), 3);
      }
    }
  }
  // The uniform surroundings pull nowhere, so only the cloud's excess over them counts.
  return G * constants::solar_mass * (1 - MovingSink::outer_density / MovingSink::density) * pull;
}

const SinkTrack& visitor(const RunFolder& run) {
  if (run.sinks().empty() || run.sinks().front().time.size() < 2)
    throw InputError("sinks.csv has no step of the sink");
  return run.sinks().front();
}

/// |total momentum − the sink's first| over the latter, for each step.
std::vector<double> drift(const RunFolder& run, double sink_mass) {
  const Table& history = run.history();
  const auto &x = history.column("px"), &y = history.column("py"), &z = history.column("pz");
  const Vec3 first = sink_mass * MovingSink::velocity;
  std::vector<double> values(history.rows());
  for (std::size_t row = 0; row < values.size(); ++row)
    values[row] = norm(Vec3{x[row], y[row], z[row]} - first) / norm(first);
  return values;
}

std::vector<double> exchanged(const SinkTrack& sink) {
  const Vec3 first = sink.mass.front() * sink.velocity.front();
  std::vector<double> values(sink.time.size());
  for (std::size_t row = 0; row < values.size(); ++row)
    values[row] = norm(sink.mass[row] * sink.velocity[row] - first) / norm(first);
  return values;
}

double drift_limit(const RunFolder& run) { return run.foreign() == nullptr ? 1e-5 : 1e-2; }

}  // namespace

MovingSink::MovingSink(Parameters& p)
    : sink_mass(p.number("problem.sink_mass", Dimension::mass, 0.1 * constants::solar_mass,
                         Range::positive(),
                         "The sink's mass at the start; the cloud has one solar mass")) {}

solver::Setup MovingSink::set_up(Parameters& p) const {
  refuse_sph(p, tests_the_mesh);
  p.suggest(keys::end_time, 3.2e13);
  p.suggest(keys::box_size, side * Vec3{1, 1, 1});
  const double pressure = density * sound_speed * sound_speed;
  solver::Setup setup;
  setup.sound_speed = sound_speed;
  setup.cloud_radius = radius;
  setup.gas = uniform_sphere({}, radius, {density, {}, pressure}, {outer_density, {}, pressure});
  solver::Sink& sink = setup.sinks.emplace_back();
  sink.mass = sink_mass;
  sink.position = position;
  sink.velocity = velocity;
  return setup;
}

cli::Verdict MovingSink::check(const RunFolder& run) const {
  const SinkTrack& sink = visitor(run);
  const bool is_ours = run.foreign() == nullptr;
  const double pull = (sink.velocity[1].x - sink.velocity[0].x) / (sink.time[1] - sink.time[0]);
  const double exact = lattice_pull(16).x;
  cli::Verdict verdict;
  verdict.add({"momentum drift / the sink's",
               "Sinks and gas get equal and opposite impulses, so only the Poisson "
               "solver's residual is left, which the presets hold to 1e-5. FLASH allows 1e-2",
               "Conservation of momentum"},
              [&](const Claim& claim) {
                if (!is_ours) final_snapshot(run);
                require_velocities(run);
                return check_at_most(claim, largest_magnitude(drift(run, sink_mass)),
                                     drift_limit(run));
              });
  verdict.add(
      {"momentum exchanged / the sink's",
       "The drift means little unless the sink's own momentum changes wholly", "The set-up"},
      [&](const Claim& claim) {
        require_velocities(run);
        return check_at_least(claim, largest_magnitude(exchanged(sink)), 1);
      });
  verdict.add({"first acceleration [cm/s^2]",
               "The cloud is a sphere only to within a cell. Without the periodic "
               "copies the pull is over a third stronger",
               "A direct sum over the lattice of copies"},
              [&](const Claim& claim) {
                require_velocities(run);
                const double early = 0.05 * norm(position) / norm(velocity);
                if (!is_ours && sink.time[1] > early)
                  throw Unsupported(fmt::format("needs two rows before {:.3g} s", early));
                return check_relative(
                    claim, pull, exact,
                    is_ours ? 0.003 * std::pow(32 * run.base_cell_size() / side, 2) : 0.03);
              });
  verdict.notes = {{"relative error of the lattice sum", std::abs(lattice_pull(8).x / exact - 1)},
                   {"sinks", static_cast<double>(run.sinks().size())}};
  return verdict;
}

Figure MovingSink::figure(const RunFolder& run) const {
  const std::vector<double> time = scaled(run.history().column("time"), 1e-3 / year);
  const double first = sink_mass * velocity.y;
  const Axis x{.label = "Time [kyr]"};
  Panel shares{.x = x, .y = {.label = "Momentum along y / the sink's first"}};
  for (const SinkTrack& sink : run.sinks()) {
    Series own{"Sink " + std::to_string(sink.id), scaled(sink.time, 1e-3 / year)};
    for (std::size_t row = 0; row < sink.time.size(); ++row)
      own.y.push_back(sink.mass[row] * sink.velocity[row].y / first);
    shares.series.push_back(own);
  }
  shares.series.push_back({"Sinks and gas", time, scaled(run.history().column("py"), 1 / first)});
  shares.series.push_back({"Exact", {0, time.back()}, {1, 1}, Style::dashed, colour::black});
  const Panel error{.x = x,
                    .y = {.label = "Drift / the sink's first momentum", .log = true},
                    .series = {{run.code(), time, drift(run, sink_mass)},
                               {"Allowed",
                                {0, time.back()},
                                {drift_limit(run), drift_limit(run)},
                                Style::dashed,
                                colour::black}}};
  return {"A moving sink and a cloud in a periodic box", 2, {shares, error}};
}

void add_moving_sink(cli::Cases& cases) { cases.add<MovingSink>("moving-sink"); }

}  // namespace infall::problems::methods
