#include "problems/shared/sink_masses.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace infall::problems {
namespace {

/// A sinks.csv that lacks rows would pass for a smaller cluster.
void require_all_sinks(const verify::RunFolder& run, double time) {
  const auto& times = run.history().column("time");
  const auto row = std::ranges::find_if(times, [&](double t) { return t >= time; });
  const double wanted = run.history().column("sinks")[row - times.begin()];
  const auto found = std::ranges::count_if(run.sinks(), [&](const verify::SinkTrack& sink) {
    return std::ranges::binary_search(sink.time, *row);
  });
  if (static_cast<double>(found) == wanted) return;
  throw InputError(fmt::format("{} has {} sinks at t = {:.4g} s, but history.csv has {}",
                               (run.path() / "sinks.csv").string(), found, *row, wanted));
}

}  // namespace

double slack_of_end(const verify::RunFolder& run) {
  return run.foreign() != nullptr ? 0.003 : 1e-12;
}

std::vector<double> sink_masses(const verify::RunFolder& run, double time) {
  double end = run.foreign() == nullptr ? run.history().column("time").back() : 0;
  if (run.foreign() != nullptr) {
    if (run.sinks().empty()) return {};
    for (const verify::SinkTrack& sink : run.sinks()) end = std::max(end, sink.time.back());
  }
  if (!(time <= end * (1 + slack_of_end(run))))
    throw InputError(fmt::format("the run ends before t = {:.4g} s", time));
  if (run.foreign() == nullptr) require_all_sinks(run, std::min(time, end));
  std::vector<double> masses;
  for (const verify::SinkTrack& sink : run.sinks()) {
    time = std::min(time, end);
    if (time < sink.time.front() || time > sink.time.back()) continue;
    masses.push_back(sink.mass_at(time));
    if (!std::isfinite(masses.back()))
      throw InputError(fmt::format("sink {} has no finite mass", sink.id));
  }
  std::sort(masses.begin(), masses.end());
  return masses;
}

}  // namespace infall::problems
