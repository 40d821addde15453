#include "problems/shared/grading.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/constants.hpp"
#include "common/text.hpp"
#include "problems/shared/jeans.hpp"

namespace infall::problems {

using namespace verify;

bool wants_sharp_tolerances(Parameters& parameters, bool fallback) {
  return parameters.flag(
      "checks.sharp", fallback,
      "Whether to allow only the errors that Infall itself may have at this preset");
}

bool has_sharp_tolerances(const RunFolder& run) {
  return run.foreign() == nullptr || run.config().stored_flag("checks.sharp");
}

double declare_accretion_radius(Parameters& parameters, double fallback) {
  return parameters.number(keys::accretion_radius, Dimension::length, fallback,
                           Range::non_negative(), "That of the graded run; 0 if it is not known");
}

void declare_sinks(Parameters& parameters, double sound_speed) {
  const double radius = declare_accretion_radius(parameters);
  parameters.number(
      keys::density_threshold, Dimension::density,
      radius > 0 ? jeans_density(sound_speed, radius) : 0, Range::non_negative(),
      "That of the graded run; by default the Jeans density for its accretion radius");
}

void declare_end_time(Parameters& parameters, double fallback) {
  parameters.number(keys::end_time, Dimension::time, fallback, Range::positive(),
                    "The time that the graded run must reach");
}

void require_case_with_sinks(const Parameters& parameters, const std::vector<std::string>& names) {
  const std::string name = parameters.stored_text(keys::case_name);
  if (std::ranges::find(names, name) != names.end()) return;
  throw InputError(
      fmt::format("the case {} has no sinks, and is not graded; give --case, one of {}", name,
                  join(names, ", ")));
}

ProblemScales scales_of_cloud(double radius, double mass, double time) {
  return {.length = radius,
          .mass = mass,
          .density = mass / (4 * constants::pi / 3 * radius * radius * radius),
          .time = time,
          .speed = std::sqrt(constants::G * mass / radius)};
}

void require_positions(const RunFolder& run) {
  if (run.foreign() != nullptr && !run.foreign()->has_positions)
    throw Unsupported("needs the sinks' columns x, y and z");
}

void require_velocities(const RunFolder& run) {
  if (run.foreign() != nullptr && !run.foreign()->has_velocities)
    throw Unsupported("needs the sinks' columns vx, vy and vz");
}

void require_spins(const RunFolder& run) {
  if (!run.sinks().empty() && run.foreign() != nullptr && !run.foreign()->has_spins)
    throw Unsupported("needs the sinks' columns spin_x, spin_y and spin_z");
}

double doubt_of_formation(const RunFolder& run, const SinkTrack& sink, double most) {
  if (run.foreign() == nullptr) return 0;
  if (sink.time.size() < 2 || sink.time[1] - sink.time[0] > most)
    throw Unsupported(fmt::format("needs rows that are at most {:.3g} s apart", most));
  return sink.time[1] - sink.time[0];
}

SinkCensus::SinkCensus(const RunFolder& run) {
  if (run.foreign() == nullptr) {
    time = run.history().column("time");
    count = run.history().column("sinks");
    mass = run.history().column("sink_mass");
    return;
  }
  std::vector<double> all;
  for (const SinkTrack& sink : run.sinks())
    all.insert(all.end(), sink.time.begin(), sink.time.end());
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  const std::size_t stride = all.size() / 4000 + 1;
  for (std::size_t row = 0; row < all.size(); ++row) {
    if (row % stride != 0 && row + 1 != all.size()) continue;
    time.push_back(all[row]);
    count.push_back(0);
    mass.push_back(0);
    for (const SinkTrack& sink : run.sinks()) {
      if (all[row] < sink.time.front() || all[row] > sink.time.back()) continue;
      count.back() += 1;
      mass.back() += sink.mass_at(all[row]);
    }
  }
}

}  // namespace infall::problems
