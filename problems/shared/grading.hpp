// What problems need in order to grade another code's run by their own checks.
#pragma once

#include <vector>

#include "common/parameters.hpp"
#include "verify/runs/run_folder.hpp"

namespace infall::problems {

/// Declares the key by which another code is held to our own tolerances.
bool wants_sharp_tolerances(Parameters& parameters, bool fallback = false);
/// For a run of ours, or one that has that key set.
bool has_sharp_tolerances(const verify::RunFolder& run);

// No solver declares these for another code's run.

/// `sinks.accretion_radius`; 0 if it is not known.
double declare_accretion_radius(Parameters& parameters, double fallback = 0);
/// That, and `sinks.density_threshold`, by default the Jeans density for that radius.
void declare_sinks(Parameters& parameters, double sound_speed);
void declare_end_time(Parameters& parameters, double fallback);
/// Throws InputError unless the chosen case is one of these.
void require_case_with_sinks(const Parameters& parameters, const std::vector<std::string>& names);

/// Of a cloud that collapses, and must be followed for this time.
verify::ProblemScales scales_of_cloud(double radius, double mass, double time);

// Each throws Unsupported for another code's files that lack them.
void require_positions(const verify::RunFolder& run);
void require_velocities(const verify::RunFolder& run);
void require_spins(const verify::RunFolder& run);

/// The time between a sink's first rows, by which it may have formed earlier than they show. Zero
/// in a run of ours. Throws Unsupported if it is above `most`.
double doubt_of_formation(const verify::RunFolder& run, const verify::SinkTrack& sink, double most);

/// The columns time, sinks and sink_mass of the history, or the same from another code's sinks.
struct SinkCensus {
  explicit SinkCensus(const verify::RunFolder& run);

  std::vector<double> time, count, mass;

  /// Zero if another code's run has no sinks.
  double end() const { return time.empty() ? 0 : time.back(); }
};

}  // namespace infall::problems
