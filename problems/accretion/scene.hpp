// What the cases share: one sink in thin gas, on a mesh whose finest cell follows the Bondi radius.
#pragma once

#include <string>

#include "common/keys.hpp"
#include "solver/core/setup.hpp"
#include "suite/problem.hpp"

namespace infall::problems::accretion {

struct Scene {
  /// Declares and reads the keys that all cases have. `usual_cells` is the default of
  /// `problem.bondi_cells` at the quick preset. `thinness` sets the default density: it is the
  /// mass in a cube of one Bondi radius, or of ten cells if that is larger, over the sink's.
  Scene(Parameters& parameters, double usual_cells, double thinness = 1e-8);

  double mass, sound_speed;
  double fineness;  ///< 1 at the quick preset, and twice as much at each later one
  double bondi_cells, density;
  Vec3 offset, bulk_velocity;
  bool is_sharp;  ///< Infall's own tolerances apply

  double bondi_radius() const;
  double cell() const { return bondi_radius() / bondi_cells; }
  /// Sound needs this long to cross a finest cell.
  double cell_time() const { return cell() / sound_speed; }
  /// A moving sink passes the centre of the box halfway through.
  Vec3 place_at(double time, double duration) const {
    return offset + (time - duration / 2) * bulk_velocity;
  }

  /// For a case that lasts this long.
  verify::ProblemScales scales(double duration) const {
    return {.length = sound_speed * duration, .density = density, .time = duration};
  }

  /// With the sink, and surroundings of this gas in its frame. The box extends at least `reach`
  /// from the sink's path. Suggests the mesh, the end time and the equation of state.
  solver::Setup set_up(Parameters& parameters, double duration, double reach, double gamma,
                       solver::GasState far) const;
  /// Gas in the sink's frame, as a function of the offset from it.
  void fill(solver::Setup& setup, const std::function<solver::GasState(const Vec3&)>& gas) const;
};

/// Declares and reads `problem.gamma`.
double read_gamma(Parameters& parameters);

/// The one sink of a run. Throws InputError if there is another number, or it has another mass.
const verify::SinkTrack& sink_of(const Scene& scene, const verify::RunFolder& run);

/// The sink's place in the last snapshot. Where the files do not give it, that of the set-up.
Vec3 last_place(const Scene& scene, const verify::RunFolder& run);

/// The mass that the sink has gained at each of its rows.
std::vector<double> gained(const Scene& scene, const verify::RunFolder& run);

/// The mean over the second half of `duration`.
double late_rate(const Scene& scene, const verify::RunFolder& run, double duration);

/// The accretion rate over `unit`, against the time over `time_unit`.
verify::Series rate_series(const Scene& scene, const verify::RunFolder& run, double time_unit,
                           double unit, const std::string& label);

/// The last density in the plane through the sink that is normal to this axis, over the scene's.
/// `half_width` and the axes are in units of `unit`.
verify::Panel density_slice(const Scene& scene, const verify::RunFolder& run, int normal,
                            double half_width, double unit, const std::string& unit_name);

}  // namespace infall::problems::accretion
