// Ghost cells where a level meets one that is at another time.
#pragma once

#include "solver/amr/gas/thermodynamics.hpp"
#include "solver/amr/mesh/transfer.hpp"

namespace infall::solver {

/// How far a fine level is ahead of the coarser one beside it, as one sweep begins.
struct Lead {
  double whole = 0;  ///< the fine level's finished steps
  Vec3 swept;        ///< along each axis: the present step, if it has been swept already
  double kick = 0;   ///< the present step's first half kick
  bool cleans = false;
};

/// Takes coarse cells forward by `lead`, at the rates that their slopes imply, as the predictor of
/// the MUSCL-Hancock scheme does (van Leer 1984). They then match the fine cells to second order.
void forecast(Profiles& cells, const EquationOfState& eos, bool is_magnetised, const Lead& lead,
              double cell_size);

/// Fills `count` ghost cells at one end of a pencil by continuing its last three cells, with
/// limited slopes. `inward` is 1 or -1. It serves where the flux through the end is already known,
/// so that the ghost cells only shape the profiles beside it.
template <class Cell>
INFALL_INLINE void continue_outward(Cell* last, int inward, int count, bool total_energy) {
  using simd::Pack;
  const auto kinetic = [&](const Cell& q) {
    return total_energy ? 0.5 * q[0] * (q[1] * q[1] + (q[2] * q[2] + q[3] * q[3])) : Pack(0);
  };
  Cell q[3];
  for (int i = 0; i < 3; ++i) {
    q[i] = last[i * inward];
    const Pack volume = 1 / q[i][0];
    for (int a = 1; a <= 3; ++a) q[i][a] *= volume;
    q[i][4] -= kinetic(q[i]);
  }
  Cell step, ghost = q[0];
  for (std::size_t f = 0; f < step.size(); ++f) {
    step[f] = f == 0 || f == 4  // Density and heat go on by a factor, and so stay positive.
                  ? simd::minmod(simd::minmod(q[0][f] / q[1][f] - 1, q[1][f] / q[2][f] - 1),
                                 simd::select(q[0][f] > q[1][f], Pack(1), Pack(-0.5)))
                  : simd::minmod(q[0][f] - q[1][f], q[1][f] - q[2][f]);
  }
  for (int g = 1; g <= count; ++g) {
    for (std::size_t f = 0; f < step.size() && g <= 2; ++f)  // the others reach no inner face
      ghost[f] += f == 0 || f == 4 ? ghost[f] * step[f] : step[f];
    Cell& out = last[-g * inward] = ghost;
    out[4] += kinetic(ghost);
    for (int a = 1; a <= 3; ++a) out[a] *= ghost[0];
  }
}

}  // namespace infall::solver
