#pragma once

#include <array>
#include <vector>

#include "solver/amr/gas/pencil.hpp"
#include "solver/amr/mesh/mesh.hpp"
#include "solver/parallel/mailbox.hpp"

namespace infall::solver {

/// Who needs what from whom in a sweep of some levels along one axis; made once per regrid.
///
/// Blocks of one level and rank that follow each other along the axis form a row, which is swept in
/// place as one long pencil. Only the ends of a row need ghost cells.
struct SweepPlan {
  /// `ahead` is a finer level that is not in this sweep, and has already taken its steps.
  enum class Beyond { wall, same, coarser, finer, ahead };
  struct End {
    Beyond beyond = Beyond::wall;
    /// Parcels in `ghosts`; from finer blocks, one for each quarter of the face.
    std::array<int, 4> ghosts{};
    /// Parcel in `fluxes` for this end's own flux, where the level changes.
    int flux = parallel::Mailbox::none;
    /// Parcels in `fluxes` from the finer blocks.
    std::array<int, 4> finer_fluxes{};
    /// If the finer level is ahead, the number of this face in the flux register.
    int entry = 0;
    bool meets_other_rank = false;
  };
  struct Row {
    std::vector<int> leaves;
    std::array<End, 2> ends;
  };
  /// Ghost cells that a block of this rank makes for the `side` end of a row.
  struct Donation {
    int donor;
    BlockKey receiver;
    int side, parcel;
  };

  void make(const Mesh& mesh, int sweep_axis, const Levels& levels);

  /// A slab of ghost cells, `side` cells wide: the face's first axis is fastest, the sweep's axis
  /// slowest.
  CellView slab(double* data, int side) const {
    CellView view{data, {}, pencil_ghosts * side * side};
    view.stride[across(axis)[0]] = 1;
    view.stride[across(axis)[1]] = side;
    view.stride[axis] = side * side;
    return view;
  }

  int axis = 0;
  std::vector<Row> rows;
  int inner_rows = 0;  ///< these come first, and meet no other rank
  std::vector<Donation> donations;
  /// For each face at which a block of this rank that lags behind meets these levels, the parcels
  /// in `fluxes` from them. The faces are in the order of End::entry.
  std::vector<std::array<int, 4>> lagging_faces;
  parallel::Mailbox ghosts, fluxes;  ///< without room: the three axes take turns with one buffer
};

}  // namespace infall::solver
