// A circularly polarised Alfvén wave, which is exact at any amplitude (Tóth 2000). It crosses all
// three axes of a periodic box. The density and the Alfvén speed are 1.
#include <fmt/core.h>

#include "common/keys.hpp"
#include "problems/magnetised/field.hpp"
#include "problems/magnetised/problem.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/mode.hpp"
#include "problems/shared/set_ups.hpp"
#include "verify/figures/residuals.hpp"

namespace infall::problems::magnetised {

struct AlfvenWave {
  explicit AlfvenWave(Parameters& parameters);

  double amplitude, beta;

  /// In a cube, symmetry alone would keep the divergence at zero.
  static constexpr Mode mode{{2, 1, 1}};

  double pressure() const { return beta / 2; }
  /// Where the mode has this value at the start.
  Vec3 velocity(std::complex<double> shape, double time) const;
  Vec3 field(std::complex<double> shape, double time) const;
  /// 3/4 of a period: after a whole one, a wave that never moved would pass.
  static double duration() { return 1.5 * constants::pi / norm(mode.wave_vector()); }

  solver::Setup set_up(Parameters& parameters) const;
  std::vector<cli::Companion> companions(const Parameters& resolved) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

namespace {

using namespace verify;

/// Means over the box, all in units of each quantity's amplitude.
struct Errors {
  double field, velocity;
  double divergence;  ///< the largest of the history
};

Errors errors_of(const AlfvenWave& wave, const RunFolder& run) {
  const Snapshot snapshot = final_snapshot(run);
  const auto shape = [](const Cell& cell) {
    return AlfvenWave::mode.cell_mean(cell.centre, cell.size);
  };
  const auto field = [&](const Cell& cell) {
    return norm(cell.magnetic_field - wave.field(shape(cell), snapshot.time()));
  };
  const auto velocity = [&](const Cell& cell) {
    return norm(cell.velocity - wave.velocity(shape(cell), snapshot.time()));
  };
  return {norms(snapshot, field).mean / field_of(wave.amplitude, 1),
          norms(snapshot, velocity).mean / wave.amplitude,
          largest_divergence(run) / wave.amplitude};
}

}  // namespace

AlfvenWave::AlfvenWave(Parameters& p)
    : amplitude(p.number("problem.amplitude", Dimension::none, 0.1, Range::between(1e-8, 1),
                         "The wave's field over the uniform one")),
      beta(p.number("problem.beta", Dimension::none, 0.2, Range::between(0.01, 100),
                    "The gas's pressure over that of the uniform field")) {}

Vec3 AlfvenWave::velocity(std::complex<double> shape, double time) const {
  const Frame frame(mode.wave_vector());
  const auto now = shape * std::polar(amplitude, -norm(mode.wave_vector()) * time);
  return now.real() * frame.first + now.imag() * frame.second;
}

Vec3 AlfvenWave::field(std::complex<double> shape, double time) const {
  return field_of(1, 1) * (Frame(mode.wave_vector()).along - velocity(shape, time));
}

solver::Setup AlfvenWave::set_up(Parameters& p) const {
  p.suggest(keys::end_time, duration());
  p.suggest(keys::box_size, mode.box);
  solver::Setup setup;
  setup.gas = [*this](const Vec3& centre, double size) {
    return solver::GasState{1, velocity(mode.cell_mean(centre, size), 0), pressure()};
  };
  setup.magnetic_field = [*this](const Vec3& centre, double size) {
    return field(mode.cell_mean(centre, size), 0);
  };
  setup.always_refined = in_upper_octant;
  return setup;
}

std::vector<cli::Companion> AlfvenWave::companions(const Parameters& resolved) const {
  return {coarse_companion(resolved)};
}

cli::Verdict AlfvenWave::check(const RunFolder& run) const {
  const Errors fine = errors_of(*this, run);
  const double angle = mode.wave_vector().z * run.base_cell_size();
  const double limit = norm(mode.wave_vector()) * final_snapshot(run).time() * angle * angle / 6;
  const auto check_error = [&](const std::string& name, double error) {
    return check_at_most({name + " error / amplitude",
                          "The mean over the box. Centred differences on the base grid would shift "
                          "the phase by omega t (k dx)^2 / 6",
                          "The exact wave"},
                         error, limit);
  };
  cli::Verdict verdict{{check_error("field", fine.field), check_error("velocity", fine.velocity)},
                       {}};
  if (has_companions(run)) {
    const Errors coarse = errors_of(*this, companion(run, "coarse"));
    const auto with_limits = [&](const Check& check) {
      if (!steps_per_level(run) || run.config().stored_number(keys::base_cells) >= 128)
        return check;
      return known_failure(check,
                           "With a step for each level, the coarse run is too coarse for its error "
                           "to have its final order",
                           1.6);
    };
    for (const Check& check :
         {with_limits(check_second_order("order of the field error", coarse.field, fine.field)),
          with_limits(
              check_second_order("order of the velocity error", coarse.velocity, fine.velocity)),
          check_second_order("order of the divergence", coarse.divergence, fine.divergence)})
      add_order(run, 4, check, verdict);
  }
  add_wave_divergence_check(run, mode, amplitude, verdict);
  add_level_boundary_check(run, verdict);
  return verdict;
}

Figure AlfvenWave::figure(const RunFolder& run) const {
  const Snapshot snapshot = final_snapshot(run);
  const double time = snapshot.time();
  const Frame frame(mode.wave_vector());
  // Cells off the line fall on the same curve against the distance along the wave vector.
  const auto distance = [&](const Cell& cell) { return dot(cell.centre, frame.along); };
  const Vec3 through{0, 0.25, 0.25};
  Panel cut{.x = {.label = "Distance along k [cm], on a line through the refined octant"},
            .y = {.label = "Transverse field / amplitude"}};
  for (const Vec3& across : {frame.first, frame.second}) {
    const bool is_first = cut.series.empty();
    const auto part = [&](const Vec3& field) {
      return dot(field, across) / field_of(amplitude, 1);
    };
    Series found = along_line(
        snapshot, 0, through, [&](const Cell& cell) { return part(cell.magnetic_field); },
        is_first ? "First component" : "Second component");
    found.x = along_line(snapshot, 0, through, distance, "").y;
    Series exact = exact_curve(found.x.front(), found.x.back(), [&](double s) {
      return part(field(mode.at(s * frame.along), time));
    });
    if (is_first) exact.label.clear();
    exact.name = "Exact: " + found.label;
    cut.series.insert(cut.series.end(), {found, exact});
    add_residuals(cut, cut.series.size() - 2, exact, {Residual::percent_of_peak});
  }
  Figure figure{fmt::format("Circularly polarised Alfvén wave at ω t = {:.3g}",
                            norm(mode.wave_vector()) * time),
                1,
                {cut}};
  if (!has_companions(run)) return figure;
  const Errors fine = errors_of(*this, run), coarse = errors_of(*this, companion(run, "coarse"));
  figure.columns = 2;
  figure.panels.push_back(convergence_panel(run,
                                            {{"Field", coarse.field, fine.field},
                                             {"Velocity", coarse.velocity, fine.velocity},
                                             {"Δx div B", coarse.divergence, fine.divergence}},
                                            2));
  return figure;
}

void add_alfven_wave(cli::Cases& cases) { cases.add<AlfvenWave>("alfven-wave"); }

}  // namespace infall::problems::magnetised
