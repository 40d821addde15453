// What a problem hands to the solver.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "solver/core/box.hpp"
#include "solver/core/gas_state.hpp"
#include "solver/core/sink.hpp"

namespace infall {
class Parameters;
}

namespace infall::solver {

/// A cube of the mesh's cells, x fastest, for a set-up to fill. Its values start at zero.
struct GasPatch {
  Box box;
  int cells = 0;  ///< a side
  double* density = nullptr;
  std::array<double*, 3> momentum{};  ///< per volume
  double* pressure = nullptr;
  std::array<double*, 3> magnetic_field{};  ///< in gauss; null unless the run has one
  bool is_too_coarse = false;               ///< The set-up sets this to ask for a finer level.
};

/// A random force that holds the gas of a periodic cube at one rms speed.
struct Driving {
  double speed = 0;
  double correlation_time = 0;
  double solenoidal_weight = 1;  ///< 1 for a force without divergence, 0 for one without curl
  double wave_number = 2;        ///< per box; the force has the modes within 1 of it
  std::int64_t seed = 1;
};

/// An SPH particle that a set-up places itself.
struct GasParticle {
  Vec3 position;
  GasState gas;
};

struct Setup {
  /// The mean state of the cubic cell with this centre and size. Called from many threads.
  std::function<GasState(const Vec3& centre, double size)> gas;
  /// The solver numbers them.
  std::vector<Sink> sinks;
  /// Optional: places that are refined as a sink would be, until the first one forms.
  std::vector<Vec3> foci;
  /// Of the cold gas; sets the default density threshold for sinks.
  double sound_speed = 1;
  /// Optional: whether a block that covers this box always belongs on the finest level.
  std::function<bool(const Box&)> always_refined;
  /// Optional: the gas beyond the faces whose boundary is "ambient".
  GasState ambient;
  /// Optional: the mean magnetic field of a cell, in gauss; it should have no divergence. With it
  /// the gas obeys MHD. Called from many threads.
  std::function<Vec3(const Vec3& centre, double size)> magnetic_field{};
  /// The field that goes with `ambient`.
  Vec3 ambient_field{};
  /// Optional: a sphere that must be in the box whole. It continues across periodic faces, and a
  /// box that would cut it is refused.
  Vec3 cloud_centre{};
  double cloud_radius = 0;
  /// Optional: fills all of this rank's cells at once, for gas that is not known point by point.
  /// The mesh then uses it in place of `gas` and `magnetic_field`. Collective.
  std::function<void(std::span<GasPatch>)> fill{};
  /// The size of the smallest detail in that gas. Finer levels are interpolated.
  double finest_detail = 0;
  /// Optional: SPH starts with these `particle_count` particles, which share `gas_mass` equally,
  /// under the pressure of `ambient`.
  std::function<std::vector<GasParticle>()> particles{};
  std::int64_t particle_count = 0;
  /// Optional, and for the mesh only.
  std::optional<Driving> driving{};
  /// Optional, and for the mesh only: self-gravity and the creation of sinks begin at this time.
  double gravity_time = 0;
  /// Optional: names and values to print before a run. Its resolution and memory follow them, as
  /// estimated for a cloud of `gas_mass`.
  std::vector<std::pair<std::string, std::string>> summary{};
  double gas_mass = 0;
};

/// Declares and reads `mesh.*`, so make any suggestions for those first. Needs the solver's
/// library.
double finest_cell_size(Parameters& parameters);

/// Gas at rest in pressure balance with a cloud's edge, a hundred times thinner and hotter.
inline GasState hot_surroundings(double edge_density, double sound_speed) {
  return {edge_density / 100, {}, edge_density * sound_speed * sound_speed};
}

/// The mean over a cell of a state that is given point by point, from `samples`³ points: mass and
/// momentum are averaged, and so is pressure.
GasState cell_mean(const std::function<GasState(const Vec3&)>& state_at, const Vec3& centre,
                   double size, int samples);

/// The same for a cloud with a sharp spherical edge, with more points where the edge cuts the cell.
GasState cell_mean_of_sphere(const std::function<GasState(const Vec3&)>& state_at,
                             const Vec3& centre, double size, double radius);

}  // namespace infall::solver
