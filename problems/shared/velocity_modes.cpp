#include "problems/shared/velocity_modes.hpp"

#include "common/error.hpp"
#include "common/fourier.hpp"

namespace infall::problems {

using Grid = std::vector<std::complex<double>>;

std::array<Grid, 3> velocity_modes(const verify::Snapshot& snapshot, double side, int n) {
  std::array<Grid, 3> grid;
  std::vector<double> volume(std::size_t{1} * n * n * n);
  for (Grid& component : grid) component.resize(volume.size());
  snapshot.for_each_cell([&](const verify::Cell& cell) {
    int index = 0;
    for (int a = 2; a >= 0; --a) {
      const double place = std::floor((cell.centre[a] / side + 0.5) * n);
      if (!(place >= 0 && place < n)) return;
      index = n * index + static_cast<int>(place);
    }
    const double dv = cell.size * cell.size * cell.size;
    volume[index] += dv;
    for (int a = 0; a < 3; ++a) grid[a][index] += dv * cell.velocity[a];
  });
  for (std::size_t i = 0; i < volume.size(); ++i) {
    if (volume[i] == 0)
      throw InputError("the mesh does not cover one period of the velocity field");
    for (Grid& component : grid) component[i] /= volume[i];
  }
  for (Grid& component : grid) fourier_transform(component, n, -1);
  return grid;
}

}  // namespace infall::problems
