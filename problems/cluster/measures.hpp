// What the checks and figures read from a cluster's files.
#pragma once

#include <array>
#include <vector>

#include "problems/cluster/cloud.hpp"
#include "problems/shared/sink_masses.hpp"
#include "problems/shared/truelove.hpp"
#include "verify/measures/profiles.hpp"
#include "verify/runs/run_folder.hpp"

namespace infall::problems::cluster {

/// The times at which Federrath et al. (2010) count their sinks, and what they find.
struct Epoch {
  struct Count {
    double sinks, percent;  ///< of the cloud's mass
  };
  double time;  ///< in free-fall times
  Count mesh, sph;
  double threshold_only_excess;  ///< of the mass in sinks, without the creation checks

  const Count& of(const verify::RunFolder& run) const { return run.uses_sph() ? sph : mesh; }
};
inline constexpr std::array<Epoch, 4> epochs{{{0.8, {5, 0.9}, {5, 0.7}, 1.33},
                                              {0.9, {15, 4.9}, {17, 4.9}, 0.51},
                                              {1.0, {32, 14.5}, {48, 20.0}, 0.19},
                                              {1.1, {49, 26.3}, {61, 36.7}, 0.14}}};

inline const char* method_name(const verify::RunFolder& run) {
  return run.uses_sph() ? "SPH" : "AMR";
}

/// Whether the cloud is the paper's or a scaled copy of it, whatever its seed.
bool is_like_published(const Cloud& cloud);

/// About the cloud's centre, with the sinks in the enclosed mass.
verify::RadialProfile cloud_profile(const Cloud& cloud, const verify::Snapshot& snapshot);

/// The velocity's Fourier modes, from its means on a uniform grid. They stop at a quarter of that
/// grid's points, below which aliasing is small. Particles cover too little of the period for it.
struct Spectrum {
  Spectrum(const Cloud& cloud, const verify::RunFolder& run);

  std::vector<double> wave_number, power;  ///< of each mode; k in waves per box
  double compressive_share = 0;            ///< of the power, averaged over the modes
};

}  // namespace infall::problems::cluster
