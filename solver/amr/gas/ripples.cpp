#include "solver/amr/gas/ripples.hpp"

#include <algorithm>

#include "solver/parallel/simd.hpp"

namespace infall::solver {

void damp_ripples(Block& block, int face, bool ideal) {
  constexpr double strength = 0.15;
  constexpr int longest = 16;
  const int n = block.n, normal = axis_of(face);
  const Int3 stride = block.view().stride;
  for (int turn = 0; turn < 2; ++turn) {
    const int along = across(normal)[turn], beside = across(normal)[1 - turn];
    const int step = stride[along];
    for (int line = 0; line < n; ++line) {
      const int first = side_of(face) * (n - 1) * stride[normal] + line * stride[beside];
      const double* density = block[field::density] + first;
      double *momentum = block[field::momentum + along] + first,
             *energy = block[field::thermal] + first;
      double velocity[longest], flux[longest + 1]{}, work[longest + 1]{};
      for (int i = 0; i < n; ++i) velocity[i] = momentum[i * step] / density[i * step];
      const auto rise = [&](int i) {
        const int upper = std::clamp(i, 1, n - 1);
        return velocity[upper] - velocity[upper - 1];
      };
      for (int i = 1; i < n; ++i) {
        const double ripple =
            rise(i) - simd::minmod(rise(i), simd::minmod(rise(i - 1), rise(i + 1)));
        flux[i] = -strength * std::min(density[(i - 1) * step], density[i * step]) * ripple;
        work[i] = flux[i] * 0.5 * (velocity[i - 1] + velocity[i]);
      }
      for (int i = 0; i < n; ++i) {
        momentum[i * step] += flux[i] - flux[i + 1];
        if (ideal) energy[i * step] += work[i] - work[i + 1];
      }
    }
  }
}

}  // namespace infall::solver
