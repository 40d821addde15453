// Cells from one level to another. Each function reads one block alone, so that it can run on the
// rank that owns the block and needs no ghost cells.
#pragma once

#include <array>
#include <functional>

#include "solver/amr/mesh/block.hpp"
#include "solver/parallel/simd.hpp"

namespace infall::solver {

/// Copies the first `fields` fields of `count` cells.
void copy_cells(const ConstCellView& from, const CellView& to, const Int3& count, int fields);

/// Fills `count` coarse cells, each with the mean of its eight fine cells.
void restrict_cells(const ConstCellView& fine, const CellView& coarse, const Int3& count,
                    int fields);

/// A pack of coarse cells that are about to be split. A slope is the change over a quarter of a
/// cell along one axis.
struct Profiles {
  /// Density, velocity and heat: the thermal variable without any kinetic energy.
  using Gas = std::array<simd::Pack, field::gas_count>;
  using Field = std::array<simd::Pack, field::magnetic_count>;

  Gas gas;
  std::array<Gas, 3> gas_slopes;
  Field field;  ///< These two are unset without a magnetic field.
  std::array<Field, 3> field_slopes;
  std::array<simd::Pack, 3> acceleration;
};

/// Splits `count` cells of a block, starting at `first`, into eight each, by limited linear
/// profiles. Conserves every gas variable, keeps density and pressure positive, and keeps a uniform
/// velocity or pressure uniform. `fine` begins at the block's first field, which may be magnetic.
/// `total_energy` says what field::thermal holds. `amend`, if given, may change the cells first.
void prolong_gas(const Block& coarse, const Int3& first, const Int3& count, const CellView& fine,
                 bool total_energy, const std::function<void(Profiles&)>& amend = {});

/// Adds a smooth field of n³ cells, interpolated to third order, to that of each non-null child.
void add_interpolated(const double* parent, const std::array<double*, 8>& children, int n);

}  // namespace infall::solver
