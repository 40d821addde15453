#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solver/core/outflow.hpp"
#include "solver/core/sink.hpp"

namespace infall::solver {

/// What a run holds besides its gas, whichever method represents that.
struct RunState {
  std::vector<Sink> sinks;
  std::int64_t step = 0;
  std::int64_t last_sink_id = 0;
  double time = 0;
  double dt = 0;             ///< of the last step
  double boundary_mass = 0;  ///< net, of gas and sinks that have left the box
  double floor_mass = 0;     ///< added by density floors
  /// None if the run has not counted it from its start.
  std::optional<Outflow> outflow = Outflow{};
  /// False for a run that version 0.1 began, whose history has no columns for them.
  bool records_energies = true;
  /// The running totals of the source terms, by name.
  std::map<std::string, double> accounts;
  /// How often things have happened: mergers, regrids, refusals by each creation check, ...
  std::map<std::string, std::int64_t> counters;
  /// Wall time by part of the program.
  std::map<std::string, double> seconds;
};

/// Adds the time until the end of its scope to one part's account.
class Stopwatch {
 public:
  Stopwatch(RunState& state, const std::string& part) : account_(state.seconds[part]) {}
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;
  ~Stopwatch() { account_ += std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  double& account_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace infall::solver
