// The cases `circular` and `elliptical`, against the Kepler orbit through the first row.
#pragma once

#include "problems/orbits/binary.hpp"
#include "problems/orbits/pair.hpp"

namespace infall::problems::orbits {

struct KeplerRun {
  explicit KeplerRun(const verify::RunFolder& run);

  KeplerBinary binary;
  Pair pair;
  reference::KeplerOrbit exact;

  double orbits() const { return pair.time.back() / exact.elements().period; }
  /// Of energy, angular momentum and period, relative.
  double tolerance() const;
  /// The radius or the periapsis first, then the constants of the motion.
  std::vector<Deviation> deviations() const;
  double mean_period() const;
};

cli::Verdict check_kepler(const verify::RunFolder& run);
std::vector<cli::Drawing> kepler_figures(const verify::RunFolder& run);

}  // namespace infall::problems::orbits
