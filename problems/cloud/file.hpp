// The case `file`, as far as it is known without the file.
#pragma once

#include "problems/cloud/problem.hpp"

namespace infall::problems::cloud {

/// What was found in the file. It is kept among the parameters, as the table `file`, so that
/// neither a restart nor the checks need the file again.
struct FileRecord {
  /// Declares and reads `file.*` with these values as defaults, and defines the unit "tff".
  FileRecord declared(Parameters& parameters) const;
  /// Whether the two are of the same file, to round-off.
  bool matches(const FileRecord& other) const;

  double mass = 1;  ///< of gas and sinks
  Vec3 momentum{};
  double volume = 0;  ///< that its cells fill; 0 for particles
  double radius = 1, speed = 0, free_fall_time = 1;
  bool has_field = false;

  Scales scales(const Parameters& resolved) const;
  /// That the run began with the file's mass and momentum.
  void check(const verify::RunFolder& run, cli::Verdict& verdict) const;
};

inline constexpr const char* file_mass_key = "file.mass";
inline constexpr const char* ambient_density_key = "problem.ambient_density";

}  // namespace infall::problems::cloud
