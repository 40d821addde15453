// A linear Alfvén wave that ambipolar diffusion damps. It crosses all three axes of a periodic
// cube, at an angle to the field, which tells that diffusion from a plain resistivity.
#include "common/keys.hpp"
#include "problems/magnetised/field.hpp"
#include "problems/magnetised/problem.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/mode.hpp"
#include "problems/shared/set_ups.hpp"
#include "reference/alfven_damping.hpp"
#include "solver/core/field_config.hpp"
#include "verify/figures/residuals.hpp"

namespace infall::problems::magnetised {

struct DampedWave {
  explicit DampedWave(Parameters& parameters);

  double density, sound_speed, field_strength, wavelength, angle;

  /// Of the velocity, over the Alfvén speed. Linear theory drops its square.
  static constexpr double amplitude = 1e-6;

  Mode mode() const { return {std::sqrt(3) * wavelength * Vec3{1, 1, 1}}; }
  double alfven_speed() const { return field_strength / field_of(1, density); }
  Vec3 uniform_field() const;
  /// Across both the field and the wave vector.
  Vec3 polarisation() const { return Frame(mode().wave_vector()).second; }
  /// For a run's `field.*` keys.
  reference::DampedAlfvenWave solution(const Parameters& resolved) const;

  solver::Setup set_up(Parameters& parameters) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

namespace {

using namespace verify;
using constants::pi;
using Complex = std::complex<double>;

/// The mode's complex amplitude in the velocity, over its first one.
Complex amplitude_in(const DampedWave& wave, const Snapshot& snapshot) {
  const Mode mode = wave.mode();
  const Vec3 polarisation = wave.polarisation();
  Complex overlap;
  double weight = 0;
  snapshot.for_each_cell([&](const Cell& cell) {
    const Complex shape = mode.cell_mean(cell.centre, cell.size);
    overlap += cell.volume() * dot(cell.velocity, polarisation) * std::conj(shape);
    weight += cell.volume() * std::norm(shape) / 2;
  });
  return overlap / (weight * DampedWave::amplitude * wave.alfven_speed());
}

}  // namespace

DampedWave::DampedWave(Parameters& p)
    : density(p.number("problem.density", Dimension::density, 1e-19, Range::positive(),
                       "The gas's density")),
      sound_speed(p.number("problem.sound_speed", Dimension::velocity, 2e4, Range::positive(),
                           "The isothermal sound speed")),
      field_strength(p.number("problem.field_strength", Dimension::magnetic_field, 3e-5,
                              Range::positive(), "The uniform field")),
      wavelength(p.number("problem.wavelength", Dimension::length, 0.05 * constants::parsec,
                          Range::positive(), "The wave's length; a shorter one is damped sooner")),
      angle(p.number("problem.angle", Dimension::angle, 30, Range::between(0, 75),
                     "From the wave vector to the field")) {}

Vec3 DampedWave::uniform_field() const {
  const Frame frame(mode().wave_vector());
  const double radians = angle * pi / 180;
  return field_strength * (std::cos(radians) * frame.along + std::sin(radians) * frame.first);
}

reference::DampedAlfvenWave DampedWave::solution(const Parameters& resolved) const {
  return {alfven_speed(), collision_rate(resolved, density),
          dot(mode().wave_vector(), uniform_field()) / field_strength};
}

solver::Setup DampedWave::set_up(Parameters& p) const {
  solver::read_field_config(p, true);  // The first state is a mode of the diffusing gas.
  const reference::DampedAlfvenWave exact = solution(p);
  // One e-folding, or two periods if they are shorter.
  const double end =
      1 / std::max(exact.damping_rate(), exact.frequency().real() / (4 * constants::pi));
  std::vector<double> times;
  for (int eighths = 1; eighths < 8; ++eighths) times.push_back(end * eighths / 8);
  p.suggest(keys::end_time, end);
  p.suggest(keys::snapshot_times, times);
  p.suggest(keys::box_size, mode().box);
  // Diffusion is split from the flow, so a step must be short against 1 / (η k²) as well.
  const double stiffness =
      2 * constants::pi / wavelength * alfven_speed() / collision_rate(p, density);
  if (stiffness > 0.5) p.suggest(keys::courant, std::max(0.4 / stiffness, 1e-4));
  const auto swing = [*this](const Vec3& centre, double size, std::complex<double> factor) {
    return amplitude * (factor * mode().cell_mean(centre, size)).real() * polarisation();
  };
  solver::Setup setup;
  setup.sound_speed = sound_speed;
  setup.gas = [*this, swing](const Vec3& centre, double size) {
    return solver::GasState{density, swing(centre, size, alfven_speed()),
                            density * sound_speed * sound_speed};
  };
  setup.magnetic_field = [*this, swing, exact](const Vec3& centre, double size) {
    return uniform_field() + swing(centre, size, field_strength * exact.field_over_velocity());
  };
  setup.always_refined = in_upper_octant;
  return setup;
}

cli::Verdict DampedWave::check(const RunFolder& run) const {
  const Snapshot snapshot = final_snapshot(run);
  const auto exact = solution(run.config());
  const double time = snapshot.time();
  const Complex found = amplitude_in(*this, snapshot);
  const Complex lead = found * std::exp(Complex(0, time) * exact.frequency());
  const std::string source = "The dispersion relation (Balsara 1996)";
  cli::Verdict verdict;
  verdict.checks = {
      check_relative({"damping rate [1/s]",
                      "Two centred curls on a base grid of 32 cells fall short by 1.3%", source},
                     -std::log(std::abs(found)) / time, exact.damping_rate(), 0.02),
      check_at_most({"error of the frequency / |omega|",
                     "Centred differences on the base grid would err by (k dx)^2 / 6", source},
                    std::abs(std::arg(lead)) / (std::abs(exact.frequency()) * time),
                    truncation_error(run, mode()))};
  add_wave_divergence_check(run, mode(), amplitude * std::abs(exact.field_over_velocity()),
                            verdict);
  add_level_boundary_check(run, verdict);
  verdict.notes.push_back({"damping rate / |omega|",
                           exact.damping_rate() / std::abs(exact.frequency()), missing,
                           "1 if the wave is too short to travel"});
  return verdict;
}

Figure DampedWave::figure(const RunFolder& run) const {
  const auto exact = solution(run.config());
  const double rate = exact.damping_rate(), end = rate * final_snapshot(run).time();
  Series size{.label = "Infall", .style = Style::points}, swing = size;
  for (const SnapshotFile& file : run.snapshots()) {
    const Complex found = amplitude_in(*this, file.open());
    size.x.push_back(rate * file.time);
    size.y.push_back(std::abs(found));
    swing.y.push_back(found.real());
  }
  swing.x = size.x;
  const auto exact_swing = [&](double t) {
    return std::exp(Complex(0, -t / rate) * exact.frequency()).real();
  };
  const Axis time{.label = "Time × exact damping rate", .min = 0};
  Figure figure{"An Alfvén wave, damped by ambipolar diffusion",
                2,
                {{.x = time,
                  .y = {.label = "Velocity at one place / first value"},
                  .series = {swing, exact_curve(0, end, exact_swing)}},
                 {.x = time,
                  .y = {.label = "Amplitude / first value"},
                  .series = {size, exact_curve(0, end, [](double t) { return std::exp(-t); })}}}};
  add_residuals(figure.panels[0], {Residual::percent_of_peak});
  add_residuals(figure.panels[1]);
  return figure;
}

void add_damped_wave(cli::Cases& cases) { cases.add<DampedWave>("alfven-damping"); }

}  // namespace infall::problems::magnetised
