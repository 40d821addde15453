// The gas of a file as a stream of cells or particles in cgs, about the origin. The file is read a
// piece at a time, once for each pass, and never held. Everything here throws InputError.
#pragma once

#include <functional>
#include <string>

#include "solver/core/setup.hpp"
#include "verify/gas/gas_file.hpp"

namespace infall::problems::cloud {

/// A cell or a particle.
struct Element {
  Vec3 centre;
  Vec3 reach;  ///< half a cell's sides, or a kernel's radius
  double volume = 0;
  solver::GasState gas;
  Vec3 field;
};

/// What the gas adds up to.
struct GasSums {
  std::int64_t count = 0;
  double mass = 0, volume = 0;
  Vec3 momentum;
  double radius = 0;  ///< of a uniform sphere with the same moment of inertia
  double rms_speed = 0;
  double median_density = 0;  ///< by mass
  double least_density = HUGE_VAL, least_pressure = HUGE_VAL, least_sound_speed = HUGE_VAL;
  double lightest = HUGE_VAL, heaviest = 0;
  Element corner{};  ///< the one that lies furthest towards (−1, −1, −1)
};

class GasSource {
 public:
  /// Checks every value, and that cells fill their box once. Unless `has_units`, it also refuses
  /// numbers without a unit that make no sense in cgs.
  GasSource(std::string file_name, verify::reading::GasFile file, bool has_units);

  /// In the file's order. Cells are put exactly on their lattice, whatever digits the file kept.
  void for_each(const std::function<void(const Element&)>& visit) const;

  std::string name, format, units;
  double time = 0;
  bool are_particles = false, has_pressure = false, has_field = false;
  Vec3 origin;  ///< in the file's coordinates
  Vec3 extent;  ///< the sides of the cells' box, or of one about the origin that holds every kernel
  Vec3 spread;  ///< the same for the centres alone
  Vec3 periods;  ///< if the file states any
  /// The shortest side of the smallest and of the largest cell, or of the particles' own cubes.
  double finest = 0, coarsest = 0;
  GasSums sums;
  std::vector<verify::SnapshotSink> sinks;  ///< in the file's coordinates
  double isothermal_speed = 0;              ///< to be set for gas without pressures

 private:
  /// Tells where in the file the cell is that is being visited.
  using Place = std::function<std::string()>;
  struct Outline;

  void read(bool checks, const std::function<void(const verify::Cell&, const Place&)>& visit) const;
  Outline outline();
  void require_units(const Outline& found) const;
  void find_spacing(const Outline& found);
  bool take_as_cells(const Outline& found);
  void take_as_particles(const Outline& found);
  /// Also gives a cell's distance from its site, in its own sides, and that site.
  Element element_of(const verify::Cell& cell, double& misfit, std::array<long, 3>& site) const;

  verify::reading::GasFile file_;
  Vec3 spacing_;  ///< the sides of the largest cells
};

}  // namespace infall::problems::cloud
