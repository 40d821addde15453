#include "verify/gas/gas_totals.hpp"

#include <fmt/core.h>

namespace infall::verify {
namespace {

void require_sound(const Snapshot& part, const Cell& cell) {
  const bool has_density = cell.density > 0 && std::isfinite(cell.density);
  const Vec3 rest = cell.velocity + cell.magnetic_field;
  if (has_density && std::isfinite(rest.x + rest.y + rest.z)) return;
  reading::refuse_snapshot(
      part.path(),
      fmt::format("the cell at ({:.6g}, {:.6g}, {:.6g}) cm has {}", cell.centre.x, cell.centre.y,
                  cell.centre.z,
                  has_density                ? "a velocity or a field that is NaN or infinite"
                  : std::isnan(cell.density) ? "a density that is NaN"
                                             : fmt::format("the density {:g}", cell.density)));
}

}  // namespace

void GasTotals::add(const Snapshot& part) {
  part.for_each_cell([&](const Cell& cell) {
    require_sound(part, cell);
    const Vec3 moving = cell.mass() * cell.velocity;
    cells += 1;
    mass += cell.mass();
    volume += cell.volume();
    momentum += moving;
    angular_momentum += cross(cell.centre, moving);
    max_density = std::max(max_density, cell.density);
    max_speed = std::max(max_speed, norm(cell.velocity));
    finest = std::min(finest, cell.size);
    coarsest = std::max(coarsest, cell.size);
    int exponent = 0;
    is_mesh = is_mesh && cell.reach == 0 &&
              std::frexp(1.001 * cell.size / finest, &exponent) < 0.501 &&
              std::frexp(1.001 * coarsest / cell.size, &exponent) < 0.501;
    has_pressure = has_pressure && std::isfinite(cell.pressure);
    has_potential = has_potential && std::isfinite(cell.potential);
    reading::enclose(centres, cell.centre, 0);
    reading::enclose(extent, cell.centre, cell.size / 2);
    for (int n = 0; n < 6; ++n) {
      Face& face = faces[n];
      const double place = (n % 2 == 0 ? 1 : -1) * cell.centre[n / 2] + cell.size / 2;
      if (place < face.place - 0.1 * cell.size) continue;
      if (place > face.place + 0.1 * cell.size) face = {place, 0};
      face.flow += std::abs(moving[n / 2]) / cell.size;
    }
  });
}

void GasTotals::move_origin(const Vec3& origin) {
  angular_momentum -= cross(origin, momentum);
  extent = {extent.low - origin, extent.high - origin};
}

}  // namespace infall::verify
