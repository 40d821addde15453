// A linear wave along the diagonal of a periodic unit cube, in gas of unit density.
#include <fmt/core.h>

#include "common/keys.hpp"
#include "problems/methods/problem.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/mode.hpp"
#include "problems/shared/set_ups.hpp"
#include "verify/figures/residuals.hpp"

namespace infall::problems::methods {

struct Wave {
  static Wave sound(Parameters& parameters);
  static Wave jeans(Parameters& parameters);

  double gamma;  ///< 1 if isothermal
  double sound_speed;
  std::complex<double> frequency;  ///< ω² = c²k² − 4πGρ; imaginary if the wave grows

  static constexpr Mode mode{{1, 1, 1}};
  /// Its square, which linear theory drops, is far below any error measured here.
  static constexpr double amplitude = 1e-7;

  /// The relative rise in density, and the velocity, where the mode has this value.
  double overdensity(std::complex<double> shape, double time) const;
  Vec3 velocity(std::complex<double> shape, double time) const;
  /// Two e-foldings, or 3/4 of a period: after a whole one, gas that never moved would pass.
  double duration() const;

  solver::Setup set_up(Parameters& parameters) const;
  std::vector<cli::Companion> companions(const Parameters& resolved) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

namespace {

using namespace verify;
using constants::G;
using constants::pi;
using Complex = std::complex<double>;

Complex evolution(const Wave& wave, double time) {
  return Wave::amplitude * std::exp(Complex(0, -time) * wave.frequency);
}

/// Means over the box, in units of each quantity's present amplitude.
struct Errors {
  double density, velocity;
};

Errors errors_of(const Wave& wave, const RunFolder& run) {
  const Snapshot snapshot = final_snapshot(run);
  const double time = snapshot.time(), height = std::abs(evolution(wave, time));
  const double speed = height * std::abs(wave.frequency) / norm(Wave::mode.wave_vector());
  const auto shape = [](const Cell& cell) { return Wave::mode.cell_mean(cell.centre, cell.size); };
  const auto density = [&](const Cell& cell) {
    return cell.density - 1 - wave.overdensity(shape(cell), time);
  };
  const auto velocity = [&](const Cell& cell) {
    return norm(cell.velocity - wave.velocity(shape(cell), time));
  };
  return {norms(snapshot, density).mean / height, norms(snapshot, velocity).mean / speed};
}

}  // namespace

Wave Wave::sound(Parameters& p) {
  const double gamma =
      p.number("problem.gamma", Dimension::none, 5.0 / 3, Range::above(1),
               "The adiabatic index of the exact solution, and by default of the gas");
  return {gamma, 1, norm(mode.wave_vector())};
}

Wave Wave::jeans(Parameters& p) {
  const double ratio =
      p.number("problem.jeans_lengths", Dimension::none, 0.5,
               Range::between(0.01, 100).worded("a number from 0.01 to 0.55, or from 1.5 to 100"),
               "The wavelength over the Jeans length; above 1 the wave grows");
  // The modes along the axes are √3 times longer, and so unstable from a ratio of 0.577.
  if (ratio > 0.55 && ratio < 1.5) {
    throw InputError(fmt::format(
        "problem.jeans_lengths = {:g}: the box's longer modes, which any error seeds, would "
        "outgrow this wave; allowed is 0.01 to 0.55, or 1.5 to 100",
        ratio));
  }
  const double k = norm(mode.wave_vector()), c = std::sqrt(4 * pi * G) / (ratio * k);
  return {1, c, std::sqrt(Complex(c * c * k * k - 4 * pi * G))};
}

double Wave::overdensity(Complex shape, double time) const {
  return (shape * evolution(*this, time)).real();
}

Vec3 Wave::velocity(Complex shape, double time) const {
  const Vec3 k = mode.wave_vector();
  return (frequency * shape * evolution(*this, time)).real() / dot(k, k) * k;
}

double Wave::duration() const {
  return (frequency.imag() > 0 ? 2 : 1.5 * pi) / std::abs(frequency);
}

solver::Setup Wave::set_up(Parameters& p) const {
  refuse_sph(p, tests_the_mesh);
  p.suggest(keys::end_time, duration());
  p.suggest(keys::box_size, mode.box);
  if (gamma > 1) p.suggest(keys::gamma, gamma);
  // Far above the Jeans length the wave grows by much while sound crosses a cell. This keeps
  // |ω| Δt below k Δx, so that the step resolves it as the mesh does.
  const double speed = std::abs(frequency) / norm(mode.wave_vector());
  if (const double most = sound_speed / speed; most < 0.8) p.suggest(keys::courant, most);
  solver::Setup setup;
  setup.gas = [*this](const Vec3& centre, double size) {
    const auto shape = mode.cell_mean(centre, size);
    const double rise = overdensity(shape, 0), c2 = sound_speed * sound_speed;
    return solver::GasState{1 + rise, velocity(shape, 0), c2 * (1 / gamma + rise)};
  };
  setup.always_refined = in_upper_octant;
  return setup;
}

std::vector<cli::Companion> Wave::companions(const Parameters& resolved) const {
  return {coarse_companion(resolved)};
}

cli::Verdict Wave::check(const RunFolder& run) const {
  const Errors fine = errors_of(*this, run);
  const double angle = mode.wave_vector().x * run.base_cell_size();
  // Unless the levels step apart, a finer one halves the step on the base grid too.
  const bool has_short_steps =
      run.config().stored_number(keys::levels) > 0 && !steps_per_level(run);
  const double phase = std::abs(frequency) * final_snapshot(run).time();
  double limit = phase * angle * angle / (frequency.imag() == 0 && has_short_steps ? 12 : 6);
  // With whole steps a growing wave also shows the leapfrog's error in its rate.
  if (frequency.imag() > 0 && !has_short_steps && run.foreign() == nullptr)
    limit += phase *
             std::pow(std::abs(frequency) * largest_magnitude(run.history().column("dt")), 2) / 24;
  const auto check_error = [&](const std::string& name, double error) {
    return check_at_most({name + " error / amplitude",
                          "The mean over the box. Centred differences on the base grid would shift "
                          "the phase by |omega| t (k dx)^2 / 6, and parabolas carry a wave that "
                          "travels with under half that error",
                          "Linear theory"},
                         error, limit);
  };
  cli::Verdict verdict{
      {check_error("density", fine.density), check_error("velocity", fine.velocity)}, {}};
  if (has_companions(run)) {
    const Errors coarse = errors_of(*this, companion(run, "coarse"));
    for (const Check& check :
         {check_second_order("order of the density error", coarse.density, fine.density),
          check_second_order("order of the velocity error", coarse.velocity, fine.velocity)})
      add_order(run, 2, check, verdict);
  }
  add_level_boundary_check(run, verdict);
  return verdict;
}

Figure Wave::figure(const RunFolder& run) const {
  const Snapshot snapshot = final_snapshot(run);
  const double time = snapshot.time();
  // The mode depends on x + y + z alone, so cells off the line fall on the same curve.
  const auto position = [](const Cell& cell) {
    return cell.centre.x + cell.centre.y + cell.centre.z;
  };
  const auto height = [](const Cell& cell) { return (cell.density - 1) / amplitude; };
  const Vec3 through{0, 0.25, 0.25};
  Series found = along_line(snapshot, 0, through, height, "Infall");
  found.x = along_line(snapshot, 0, through, position, "").y;
  const auto exact = [&](double at) {
    return exact_curve(found.x.front(), found.x.back(), [&](double s) {
      return overdensity(mode.at({s, 0, 0}), at) / amplitude;
    });
  };
  Series start = exact(0);
  start.label = "At the start";
  start.style = Style::dashed;
  Panel cut{.x = {.label = "x + y + z [cm], on a line through the refined octant"},
            .y = {.label = "Overdensity / first amplitude"},
            .series = {found, exact(time), start}};
  add_residuals(cut, 0, cut.series[1], {Residual::percent_of_peak});
  Figure figure{fmt::format("{} wave at |ω| t = {:.3g}", gamma == 1 ? "Jeans" : "Sound",
                            std::abs(frequency) * time),
                1,
                {cut}};
  if (!has_companions(run)) return figure;
  const Errors fine = errors_of(*this, run), coarse = errors_of(*this, companion(run, "coarse"));
  figure.columns = 2;
  figure.panels.push_back(convergence_panel(
      run,
      {{"Density", coarse.density, fine.density}, {"Velocity", coarse.velocity, fine.velocity}},
      2));
  return figure;
}

void add_waves(cli::Cases& cases) {
  cases.add("sound-wave", Wave::sound);
  cases.add("jeans-wave", Wave::jeans);
  cases.add("jeans-growth", Wave::jeans);
}

}  // namespace infall::problems::methods
