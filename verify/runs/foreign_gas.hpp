// The gas of another code's run, from any number of files. Everything here throws InputError.
#pragma once

#include <string>
#include <vector>

#include "verify/gas/gas_totals.hpp"
#include "verify/runs/run_folder.hpp"

namespace infall::verify {

/// The notes that give a grade's resolution; it has one of them.
inline constexpr const char* finest_cell_note = "finest cell [cm]";
inline constexpr const char* particle_mass_note = "mass of a particle [g]";

struct ForeignGas {
  std::string format;  ///< "FLASH", "Gadget", "HDF5" or "Table"
  /// In order of time. Files of the same time are parts of one snapshot.
  std::vector<SnapshotFile> snapshots;
  std::vector<GasTotals> totals;  ///< one for each
  bool has_particles = false;     ///< with kernels; others are taken for cubes, as cells are
  std::vector<Note> notes;        ///< how the files were read
  ProblemScales scales{};         ///< of the problem that it is graded against

  bool is_mesh() const;
  /// Of the last snapshot for particles, which crowd more closely before a sink forms than after.
  double finest_cell_size() const;
  /// The centre of the box if the files' origin is at its corner, and otherwise zero.
  Vec3 centre_of_cornered_box() const;
};

/// `given` serves for files that record no units.
ForeignGas read_foreign_gas(const std::vector<std::filesystem::path>& files,
                            const GivenUnits& given);

/// What the files do not tell.
struct GasFrame {
  Vec3 origin{};   ///< in the files' coordinates
  Vec3 periods{};  ///< if the files state none
  bool are_particles = false;
  const std::vector<SinkTrack>* sinks = nullptr;  ///< about that origin; for snapshots without any
};
void place_in_frame(ForeignGas& gas, const GasFrame& frame);

/// Those that the snapshots hold, with an empty format if they hold none.
ForeignHistory sinks_in(const ForeignGas& gas);

/// Refuses gas that is so far from its `scales` that a unit must be wrong, and names that unit.
void require_plausible_units(const ForeignGas& gas);

}  // namespace infall::verify
