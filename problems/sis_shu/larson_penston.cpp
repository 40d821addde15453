#include "problems/sis_shu/larson_penston.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/constants.hpp"
#include "problems/shared/budgets.hpp"
#include "problems/shared/grading.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/recipe.hpp"
#include "problems/shared/set_ups.hpp"
#include "problems/shared/window.hpp"
#include "verify/figures/residuals.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems::sis_shu {
namespace {

using namespace verify;
using constants::G;
using constants::pi;
constexpr const char* source =
    "The similarity solution of Larson (1969), Penston (1969) and Hunter (1977)";

/// Of our mesh's errors: 1 at the finer presets. Another code is allowed more than `quick` is.
double coarseness(Parameters& p) {
  return !wants_sharp_tolerances(p, true) ? 4 : p.stored_text(keys::preset) == "quick" ? 2 : 1;
}

}  // namespace

LarsonPenstonCloud::LarsonPenstonCloud(Parameters& p)
    : radius_(p.number("problem.radius", Dimension::length, 5e16, Range::positive(),
                       "Where the sphere is cut off")),
      sound_speed_(p.number("problem.sound_speed", Dimension::velocity, 1.66e4, Range::positive(),
                            "The sphere's isothermal sound speed")),
      offset_(p.vector("problem.offset", Dimension::length, {}, Range::any(),
                       "Where in the box the sphere's centre starts")),
      rate_tolerance_(p.number("checks.rate_tolerance", Dimension::none, 0.0075 * coarseness(p),
                               Range::positive(),
                               "The relative error allowed in the accretion rate; by default it "
                               "follows the resolution")),
      time_tolerance_(p.number(
          "checks.time_tolerance", Dimension::none, 0.01 * coarseness(p), Range::positive(),
          "How far from the singularity the sink may form, in sound crossings of the radius")),
      arrival_(edge_arrival()) {}

solver::GasState LarsonPenstonCloud::state_at(double distance, double time) const {
  const double age = time - singularity(), span = std::max(std::abs(age), 1e-12 * singularity());
  const double x = distance / (sound_speed_ * span);
  const auto point = age < 0 ? solution_.before(x) : solution_.after(x);
  const double density = point.alpha / (4 * pi * G * span * span);
  return {density, {sound_speed_ * point.v, 0, 0}, density * sound_speed_ * sound_speed_};
}

double LarsonPenstonCloud::edge_arrival() const {
  constexpr int steps = 2000;
  double time = 0;
  for (int step = 0; step < steps; ++step)
    time += radius_ / steps /
            (sound_speed_ - state_at(radius_ * (1 - (step + 0.5) / steps), time).velocity.x);
  return time;
}

double LarsonPenstonCloud::accretion_rate() const {
  return solution_.m0() * std::pow(sound_speed_, 3) / G;
}

ProblemScales LarsonPenstonCloud::scales() const {
  // The mass is about that of a uniform sphere at twice the edge's density.
  return scales_of_cloud(radius_, 8 * pi / 3 * state_at(radius_, 0).density * std::pow(radius_, 3),
                         time_at(0.8));
}

solver::Setup LarsonPenstonCloud::set_up(Parameters& p) const {
  refuse_sph(p, ", which tests when cells form a sink; use \"amr\"");
  p.suggest(keys::end_time, time_at(0.85));
  const double reach = std::max({std::abs(offset_.x), std::abs(offset_.y), std::abs(offset_.z)});
  p.suggest(keys::box_size, 2 * (1.2 * radius_ + reach) * Vec3{1, 1, 1});
  p.suggest(keys::sink_cells, 16);

  solver::Setup setup;
  setup.sound_speed = sound_speed_;
  setup.cloud_centre = offset_;
  setup.cloud_radius = radius_;
  setup.foci = {offset_};
  setup.ambient = solver::hot_surroundings(state_at(radius_, 0).density, sound_speed_);
  const auto point = [*this, hot = setup.ambient](const Vec3& r) {
    if (norm(r) >= radius_) return hot;
    solver::GasState gas = state_at(norm(r), 0);
    gas.velocity = gas.velocity.x / std::max(norm(r), 1e-12 * radius_) * r;
    return gas;
  };
  setup.gas = [point, offset = offset_, radius = radius_](const Vec3& centre, double size) {
    return solver::cell_mean_of_sphere(point, centre - offset, size, radius);
  };
  return setup;
}

cli::Verdict LarsonPenstonCloud::check(const RunFolder& run) const {
  const double crossing = radius_ / sound_speed_;
  cli::Verdict verdict;
  verdict.add({"sinks formed", "The sphere has one centre", "Symmetry"}, [&](const Claim& claim) {
    return check_absolute(claim, static_cast<double>(run.sinks().size()), 1, 0);
  });
  verdict.add({"time of formation [R / c]",
               "From the singularity. The core is as small as a sink for about the time that sound "
               "needs to cross two cells",
               source},
              [&](const Claim& claim) {
                const std::vector<double>& time = run.sink(0).time;
                doubt_of_formation(run, run.sink(0), time_tolerance_ * crossing / 2);
                return check_absolute(claim, (time.front() - singularity()) / crossing, 0,
                                      time_tolerance_);
              });
  const auto window = [&] { return rows_within(run.sink(0), time_at(0.4), time_at(0.8)); };
  const auto with_limits = [&](const Check& check) {
    return known_of(Recipe::flux, run, check,
                    "The flux recipe lets gas gather around the sink, and catches up only slowly",
                    0.95 * check.expected);
  };
  verdict.add({"accretion rate [g/s]",
               "The mean from 0.4 to 0.8 of the time from the singularity until sound from the "
               "edge arrives",
               source},
              [&](const Claim& claim) {
                const SinkTrack& sink = run.sink(0);
                const auto [first, last] = window();
                return with_limits(check_relative(
                    claim, sink.mean_accretion_rate(sink.time[first], sink.time[last]),
                    accretion_rate(), rate_tolerance_));
              });
  verdict.add(
      {"sink's mass [g]",
       "At the end of that time. The sink also holds the gas that would be falling within "
       "its radius",
       source},
      [&](const Claim& claim) {
        const SinkTrack& sink = run.sink(0);
        // Another code's rows may be too sparse to interpolate.
        const double end = run.foreign() != nullptr ? sink.time[window().second] : time_at(0.8);
        return with_limits(check_relative(
            claim, sink.mass_at(end), accretion_rate() * (end - singularity()), rate_tolerance_));
      });
  check_momentum(run, accretion_rate() * radius_, verdict);
  verdict.notes.push_back({"m0", solution_.m0()});
  return verdict;
}

Figure LarsonPenstonCloud::figure(const RunFolder& run) const {
  const double crossing = radius_ / sound_speed_, unit = std::pow(sound_speed_, 2) * radius_ / G;
  const double start = -singularity() / crossing, end = start + time_at(0.85) / crossing;
  const auto ages = [&](std::vector<double> times) {
    for (double& time : times) time = start + time / crossing;
    return times;
  };
  const Axis age{.label = "Time since the singularity [R / c_{s}]", .min = start, .max = end};
  Panel mass{.x = age,
             .y = {.label = "Sink mass [c_{s}^{2} R / G]", .min = 0},
             .bands = {{start + time_at(0.4) / crossing, start + time_at(0.8) / crossing,
                        "Checked window"}}};
  for (const SinkTrack& sink : run.sinks()) {
    mass.series.push_back(
        {mass.series.empty() ? run.code() : "", ages(sink.time), scaled(sink.mass, 1 / unit)});
    if (mass.series.size() > 1) mass.series.back().name = "Sink " + std::to_string(sink.id);
  }
  mass.series.push_back(
      {"Exact", {0, end}, {0, solution_.m0() * end}, Style::dashed, colour::black});
  if (!run.sinks().empty())
    add_residuals(mass, 0, mass.series.back(), {.from = 0.5 * mass.bands[0].from});
  const char* const title = "Larson-Penston collapse";
  if (run.foreign() != nullptr) return {title, 1, {mass}};
  const Series centre = exact_curve(start, 0.03 * start, [&](double t) {
    return state_at(0, singularity() + t * crossing).density;
  });
  Panel density{.x = age,
                .y = {.label = "Largest density [g cm^{-3}]", .log = true},
                .series = {{run.code(), ages(run.history().column("time")),
                            run.history().column("max_density")},
                           centre}};
  // Once there is a sink, it caps the density.
  add_residuals(density, {.to = run.sinks().empty() ? end : ages(run.sink(0).time).front()});
  return {title, 2, {density, mass}};
}

}  // namespace infall::problems::sis_shu
