// The driving and the turbulence are measured in the snapshots, and not by the solver's own sums.
#include <fmt/core.h>

#include <map>

#include "common/constants.hpp"
#include "common/fourier.hpp"
#include "common/random_modes.hpp"
#include "problems/cloud/box.hpp"
#include "problems/shared/budgets.hpp"
#include "problems/shared/velocity_modes.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems::cloud {
namespace {

using namespace verify;
constexpr const char* paper = "Federrath, Klessen & Schmidt (2008)";

/// The time until which only the driving has moved the gas.
double end_of_pure_driving(const DrivenBox& box, const RunFolder& run) {
  const double end = largest_magnitude(run.history().column("time"));
  const bool has_gravity =
      run.config().stored_flag(keys::self_gravity) || run.config().stored_flag(keys::creation);
  return has_gravity ? std::min(end, box.gravity_time) : end;
}

/// Means over the volume and over the snapshots of the steady state, with s = ln(ρ / its mean).
struct SteadyState {
  static constexpr double bin_width = 0.25;

  SteadyState(const DrivenBox& box, const RunFolder& run) : from(HUGE_VAL) {
    const double end = end_of_pure_driving(box, run) * (1 + 1e-9);
    double volume = 0, speeds = 0, sum = 0, squares = 0, contrasts = 0;
    for (const SnapshotFile& file : run.snapshots()) {
      if (file.time < box.settling_time() * (1 - 1e-9) || file.time > end) continue;
      ++snapshots;
      from = std::min(from, file.time);
      to = file.time;
      file.open().for_each_cell([&](const Cell& cell) {
        const double dv = cell.volume(), contrast = cell.density / box.density(),
                     s = std::log(contrast);
        volume += dv;
        speeds += dv * dot(cell.velocity, cell.velocity);
        sum += dv * s;
        squares += dv * s * s;
        contrasts += dv * (contrast - 1) * (contrast - 1);
        if (std::isfinite(s)) shares[std::lround(s / bin_width)] += dv;
      });
    }
    mach = std::sqrt(speeds / volume) / box.sound_speed;
    variance = squares / volume - sum * sum / (volume * volume);
    contrast_spread = std::sqrt(contrasts / volume);
    for (auto& bin : shares) bin.second /= volume;
  }

  int snapshots = 0;
  double from, to = 0;
  double mach, variance, contrast_spread;
  std::map<long, double> shares;  ///< of the volume, in each bin of s
};

/// The paper's b for a force that is purely solenoidal or purely compressive, and between those the
/// fit of Federrath et al. (2010, A&A 512, A81).
double expected_b(const DrivenBox& box) {
  return 1.0 / 3 + 2.0 / 3 * std::pow(compressive_share(box.driving.solenoidal_weight), 3);
}

double expected_variance(const DrivenBox& box, double mach) {
  return std::log(1 + std::pow(expected_b(box) * mach, 2));
}

struct ForceModes {
  double compressive_share = 0, share_outside_band = 0;
  double count = 0;  ///< of the independent modes, each by its expected power
};

ForceModes force_modes(const DrivenBox& box, const RunFolder& run, const Snapshot& snapshot) {
  int n = static_cast<int>(std::lround(box.side / run.base_cell_size()));
  while (n > 64 && n % 2 == 0) n /= 2;
  const auto modes = velocity_modes(snapshot, box.side, n);
  double total = 0, compressive = 0, outside = 0, weights = 0, squares = 0;
  for (int i = 1; i < n * n * n; ++i) {
    const auto along_axis = [&](int index) -> double { return wave_number(index % n, n); };
    const Vec3 k{along_axis(i), along_axis(i / n), along_axis(i / (n * n))};
    double power = 0;
    std::complex<double> along = 0;
    for (int a = 0; a < 3; ++a) {
      power += std::norm(modes[a][i]);
      along += modes[a][i] * (k[a] / norm(k));
    }
    total += power;
    compressive += std::norm(along);
    const double weight = std::max(1 - std::pow(norm(k) - box.driving.wave_number, 2), 0.0);
    if (weight == 0) outside += power;
    weights += weight;
    squares += weight * weight;
  }
  return {compressive / total, outside / total, weights * weights / squares / 2};
}

void check_force(const DrivenBox& box, const RunFolder& run, cli::Verdict& verdict) {
  const auto early = std::ranges::find_if(run.snapshots(), [&](const SnapshotFile& file) {
    return file.time > 0 && file.time <= box.first_kick_time() * (1 + 1e-9);
  });
  if (early == run.snapshots().end()) {
    return verdict.notes.push_back(
        {.name = "the force's mixture",
         .text = fmt::format("not checked, as run.snapshot_times lacks {:.3g} tturb",
                             box.first_kick_time() / box.turnover_time())});
  }
  const Snapshot snapshot = early->open();
  const ForceModes modes = force_modes(box, run, snapshot);
  const double share = compressive_share(box.driving.solenoidal_weight);
  verdict.checks.push_back(check_absolute(
      {"compressive share of the force",
       "In the velocity after the first kick. A mixture is one random draw, and gets four standard "
       "deviations; a pure force has no scatter",
       "problem.solenoidal_weight"},
      modes.compressive_share, share,
      1e-6 + 4 * share * (1 - share) * std::sqrt(1.5 / modes.count)));
  verdict.checks.push_back(check_at_most(
      {"share of the force outside its band",
       "In the same velocity, which has had no time to cascade", "problem.wave_number"},
      modes.share_outside_band, 1e-6));
  verdict.add({"first kinetic energy / work done", "Nothing has yet been compressed or dissipated",
               "history.csv's driving_energy"},
              [&](const Claim& claim) {
                double kinetic = 0;
                snapshot.for_each_cell([&](const Cell& cell) {
                  kinetic += 0.5 * cell.mass() * dot(cell.velocity, cell.velocity);
                });
                const double work =
                    interpolate(run.history().column("time"),
                                run.history().column("driving_energy"), early->time, missing);
                return check_relative(claim, kinetic / work, 1, 1e-4);
              });
}

/// An ideal gas keeps the heat, so all of the work is accounted for.
void check_heat(const DrivenBox& box, const RunFolder& run, cli::Verdict& verdict) {
  const double end = end_of_pure_driving(box, run);
  if (run.config().stored_text(keys::equation_of_state) != "ideal" || end == 0) return;
  verdict.add(
      {"energy gained / work done - 1",
       "Before gravity. The scheme conserves energy, and a few pressure floors add next to none",
       "Conservation"},
      [&](const Claim& claim) {
        const std::vector<double>&time = run.history().column("time"), total = total_energy(run);
        // The row in which gravity begins has its potential energy already.
        const auto row = std::max<long>(std::ranges::lower_bound(time, end) - time.begin() - 1, 1);
        if (row >= std::ssize(time)) throw InputError("history.csv has no step");
        const double work = run.history().column("driving_energy")[row];
        return check_absolute(claim, (total[row] - total[0]) / work, 0,
                              1e-6 + 1e-13 * total[0] / work);
      });
}

/// The mean power of the driving, in units of M v³ over its wavelength.
double injection_rate(const DrivenBox& box, const RunFolder& run, const SteadyState& steady) {
  const auto work = [&](double time) {
    return interpolate(run.history().column("time"), run.history().column("driving_energy"), time,
                       missing);
  };
  const double power = (work(steady.to) - work(steady.from)) / (steady.to - steady.from);
  return power * box.turnover_time() / (box.mass * box.driving.speed * box.driving.speed);
}

void check_statistics(const DrivenBox& box, const RunFolder& run, const SteadyState& steady,
                      cli::Verdict& verdict) {
  const double cells = box.side / (box.driving.wave_number * run.base_cell_size());
  const char* exemption = box.field.exists() ? "a field cushions the shocks"
                          : run.config().stored_text(keys::equation_of_state) != "isothermal"
                              ? "the gas is not isothermal"
                          : box.mach() < 2 ? "it holds for strong shocks"
                          : cells < 15.9   ? "the force's wavelength needs 16 cells"
                                           : nullptr;
  const auto add = [&](const Check& check, const char* why_not) {
    if (why_not == nullptr) return verdict.checks.push_back(check);
    verdict.notes.push_back(
        {check.name, check.measured, check.expected, fmt::format("not checked, as {}", why_not)});
  };
  add(check_absolute(
          {"injected power / (M v^2 / tturb)",
           "Statistical. It is 0.36 to 0.73 for Mach numbers of 2 to 20, with any mixture",
           "Steady turbulence dissipates its energy, M v^2 / 2, in about a turnover time"},
          injection_rate(box, run, steady), 0.55, 0.3),
      exemption);
  // A log-normal density has ln <ρ²> = σ² for a mean of 1, and only then is that also the variance
  // of ln ρ. Compressive driving empties large voids, which skew the distribution far from that
  // shape.
  add(check_relative(
          {"b in ln <rho^2> = ln(1 + b^2 M^2)",
           "Statistical. Shocks that are only a few cells thick lower it by up to a quarter",
           paper},
          steady.contrast_spread / steady.mach, expected_b(box), 0.35),
      exemption == nullptr && cells < 0.6 * box.mach() * box.mach()
          ? "the shocks need 0.6 M^2 cells to the force's wavelength"
          : exemption);
  add(check_absolute(
          {"variance of ln rho / ln(1 + b^2 M^2)",
           "Statistical. Even solenoidal driving leaves a tail of thin gas, which adds a third",
           paper},
          steady.variance / expected_variance(box, steady.mach), 1, 0.6),
      exemption == nullptr && box.driving.solenoidal_weight < 0.75
          ? "compression opens voids that no log-normal has"
          : exemption);
}

void check_steady_state(const DrivenBox& box, const RunFolder& run, cli::Verdict& verdict) {
  const SteadyState steady(box, run);
  if (steady.snapshots < 4 || steady.to - steady.from < 1.999 * box.turnover_time()) {
    return verdict.notes.push_back({.name = "the steady turbulence",
                                    .text = "not checked, as that needs four snapshots over 2 "
                                            "tturb, after 2 tturb and before gravity"});
  }
  verdict.checks.push_back(check_relative(
      {"Mach number",
       "Statistical: the rms over the volume and the snapshots from 2 tturb until gravity",
       "problem.mach"},
      steady.mach, box.mach(), 0.03 + 0.07 * compressive_share(box.driving.solenoidal_weight)));
  check_statistics(box, run, steady, verdict);
}

Panel distribution_panel(const DrivenBox& box, const SteadyState& steady) {
  Series found{.label = fmt::format("Mean of {} snapshots", steady.snapshots),
               .style = Style::points};
  Series law{.label = fmt::format("Log-normal, b = {:.2g}", expected_b(box)),
             .colour = colour::black};
  const double variance = expected_variance(box, steady.mach);
  for (const auto& [bin, share] : steady.shares) {
    const double s = static_cast<double>(bin) * SteadyState::bin_width;
    found.x.push_back(s);
    found.y.push_back(share / SteadyState::bin_width);
    law.y.push_back(std::exp(-std::pow(s + variance / 2, 2) / (2 * variance)) /
                    std::sqrt(2 * constants::pi * variance));
  }
  law.x = found.x;
  return {.x = {.label = "s = ln(ρ / ρ_{0})"},
          .y = {.label = "Share of the volume per unit s", .log = true, .min = 1e-5},
          .series = {found, law}};
}

}  // namespace

void DrivenBox::check(const RunFolder& run, cli::Verdict& verdict) const {
  field.add_note(verdict.notes);
  check_force(*this, run, verdict);
  check_heat(*this, run, verdict);
  check_steady_state(*this, run, verdict);
}

Figure DrivenBox::figure(const RunFolder& run) const {
  const Table& history = run.history();
  const Axis axis{.label = "Time [t_{turb}]", .min = 0};
  const auto time = scaled(history.column("time"), 1 / turnover_time());
  const auto energy = [&](const char* column) {
    return scaled(history.column(column), 2 / (mass * driving.speed * driving.speed));
  };
  if (time.empty()) throw InputError("history.csv has no rows");
  Figure figure{
      "",
      2,
      {{.x = axis,
        .y = {.label = "Mach number", .min = 0},
        .series = {{"rms over the volume", time,
                    scaled(history.column("driving_speed"), 1 / sound_speed)},
                   {"Wanted", {0, time.back()}, {mach(), mach()}, Style::dashed, colour::black}}},
       {.x = axis,
        .y = {.label = "Energy [M v^{2} / 2]", .min = 0},
        .series = {{"Injected", time, energy("driving_energy")},
                   {"Kinetic", time, energy("kinetic_energy")}}}}};
  for (Panel& panel : figure.panels) {
    if (gravity_time > 0) panel.markers = {{gravity_time / turnover_time(), "Gravity"}};
  }
  if (const SteadyState steady(*this, run); steady.snapshots > 0) {
    figure.columns = 3;
    figure.panels.push_back(distribution_panel(*this, steady));
  }
  return figure;
}

}  // namespace infall::problems::cloud
