#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "solver/amr/gas/riemann.hpp"
#include "solver/core/equation_of_state.hpp"

namespace infall::solver {

/// How often the scheme needed help to keep the gas positive.
struct Repairs {
  std::int64_t fallbacks = 0;           ///< cells updated with first-order fluxes
  std::int64_t floors = 0;              ///< cells that even those would have emptied
  std::vector<double> added_densities;  ///< one for each cell that was given mass
};

/// If an update has left a cell with next to no mass or heat, keeps a small part of what it had.
void apply_floors(const Conserved<double>& before, Conserved<double>& after, bool ideal,
                  Repairs& repairs);

/// Three for the parabolas, and one to see whether the cell beyond the end needs a safer flux.
inline constexpr int pencil_ghosts = 4;

/// The first five primitive variables of a cell. The velocities begin with that along the sweep.
namespace primitive {
enum : int { density, velocity, pressure = velocity + 3 };
}

/// A bundle of parallel lines of cells, one per vector lane. A cell holds `Variables` values; the
/// first five are those of Conserved.
template <int Variables>
class PencilCells {
 public:
  static constexpr int ghosts = pencil_ghosts, variables = Variables;
  using Cell = std::array<simd::Pack, Variables>;

  void set_length(int length) {
    length_ = length;
    const std::size_t size = length + 2 * ghosts;
    upcoming_.assign(size, nullptr);
    if (size <= input_.size()) return;
    input_.resize(size);
    flux_.resize(size);
    output_.resize(size);
    primitive_.resize(size);
  }
  /// For i from -ghosts to length + ghosts - 1.
  Cell& input(int i) { return input_[i + ghosts]; }
  /// Where the caller will read next: for each i from 0 to length - 1, an address in each of the
  /// fields, which lie `stride` apart. The update has these fetched while it computes, since no
  /// processor foresees a path that crosses blocks.
  const double*& upcoming(int i) { return upcoming_[i + ghosts]; }
  void set_upcoming_stride(int stride) { upcoming_stride_ = stride; }
  /// For i from 0 to length - 1.
  const Cell& output(int i) const { return output_[i + ghosts]; }
  /// Through the lower face of cell i, for i from 0 to length.
  const Cell& flux(int i) const { return flux_[i + ghosts]; }

 private:
  template <int>
  friend class PencilView;

  struct Primitive {
    /// ρ, three velocities and P; any further variables as they are; ρK.
    std::array<simd::Pack, Variables + 1> value;
    simd::Pack sound_speed, exponent;
  };
  int length_ = 0, upcoming_stride_ = 0;
  std::vector<const double*> upcoming_;
  std::vector<Cell> input_, flux_, output_;
  std::vector<Primitive> primitive_;
};

/// The one-dimensional update of gas without a field.
class Pencil : public PencilCells<5> {
 public:
  using Values = Conserved<double>;

  void advance(const EquationOfState& eos, double dt_dx, Repairs& repairs);
  /// The cell beyond a reflecting wall.
  static Cell mirrored(Cell cell) {
    cell[1] = -cell[1];
    return cell;
  }
  /// A cell after a change of flux at one face; `change` is that of the flux into it, times dt/dx.
  /// No floor is applied.
  static Values corrected(const Values& before, const Values& change, const EquationOfState& eos);
};

}  // namespace infall::solver
