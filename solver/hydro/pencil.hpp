#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "solver/hydro/equation_of_state.hpp"
#include "solver/hydro/riemann.hpp"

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

/// A bundle of parallel lines of cells, one per vector lane, and its one-dimensional update.
class Pencil {
 public:
  /// Three for the parabolas, and one to see whether the cell beyond the end needs a safer flux.
  static constexpr int ghosts = 4;
  using Cell = Conserved<simd::Pack>;

  void set_length(int length);
  /// For i from -ghosts to length + ghosts - 1.
  Cell& input(int i) { return input_[i + ghosts]; }
  /// Where the caller will read next: for each i from 0 to length - 1, an address in each of five
  /// fields that lie `stride` apart. The update has these fetched while it computes, since no
  /// processor foresees a path that crosses blocks.
  const double*& upcoming(int i) { return upcoming_[i + ghosts]; }
  void set_upcoming_stride(int stride) { upcoming_stride_ = stride; }
  void advance(const EquationOfState& eos, double dt_dx, Repairs& repairs);
  /// For i from 0 to length - 1.
  const Cell& output(int i) const { return output_[i + ghosts]; }
  /// Through the lower face of cell i, for i from 0 to length.
  const Cell& flux(int i) const { return flux_[i + ghosts]; }

 private:
  template <EquationOfState::Kind>
  friend class PencilUpdate;

  struct Primitive {
    std::array<simd::Pack, 6> value;  ///< ρ, three velocities, P, ρK
    simd::Pack sound_speed, exponent;
  };
  int length_ = 0, upcoming_stride_ = 0;
  std::vector<const double*> upcoming_;
  std::vector<Cell> input_, flux_, output_;
  std::vector<Primitive> primitive_;
};

}  // namespace infall::solver
