// What the checks and figures read from a cluster's files.
#pragma once

#include <array>
#include <vector>

#include "problems/cluster/cloud.hpp"
#include "verify/run_folder.hpp"

namespace infall::problems::cluster {

/// The times at which Federrath et al. (2010) count their sinks, and what they find.
struct Epoch {
  double time;  ///< in free-fall times
  double sinks, solar_masses;
  double threshold_only_excess;  ///< of the mass in sinks, without the creation checks
};
inline constexpr std::array<Epoch, 4> epochs{
    {{0.8, 5, 0.9, 1.33}, {0.9, 15, 4.9, 0.51}, {1.0, 32, 14.5, 0.19}, {1.1, 49, 26.3, 0.14}}};

/// Whether the cloud is the paper's or a scaled copy of it, whatever its seed.
bool is_like_published(const Cloud& cloud);

/// The masses of the sinks at a time, in rising order. Throws InputError if the run ended before.
std::vector<double> sink_masses(const verify::RunFolder& run, double time);

/// The velocity's Fourier modes, from its means on a uniform grid. They stop at a quarter of that
/// grid's points, below which aliasing is small.
struct Spectrum {
  Spectrum(const Cloud& cloud, const verify::RunFolder& run);

  std::vector<double> wave_number, power;  ///< of each mode; k in waves per box
  double compressive_share = 0;            ///< of the power, averaged over the modes
};

}  // namespace infall::problems::cluster
