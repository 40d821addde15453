#include "problems/methods/sites.hpp"

#include <fmt/core.h>

#include "common/keys.hpp"
#include "problems/methods/problem.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/set_ups.hpp"
#include "verify/measures/profiles.hpp"

namespace infall::problems::methods::sites {

using namespace verify;

Vec3 read_bulk_velocity(Parameters& p) {
  return p.vector("problem.bulk_velocity", Dimension::velocity, sound_speed * Vec3{32, -24, 18},
                  Range::between(-1e8, 1e8),
                  "A uniform velocity of all gas and sinks, which must change nothing");
}

solver::Setup start_set_up(Parameters& p, int least_cells, const Vec3& bulk_velocity) {
  refuse_sph(p, tests_the_mesh);
  const double cells = p.stored_number(keys::base_cells) * std::exp2(p.stored_number(keys::levels));
  if (cells < least_cells) {
    throw InputError(fmt::format(
        "mesh.base_cells and mesh.levels give {:g} finest cells a side; this case needs {}", cells,
        least_cells));
  }
  p.suggest(keys::box_size, cells * cell * Vec3{1, 1, 1});
  p.suggest(keys::end_time, 1e-7 * cell / std::max(norm(bulk_velocity), 40 * sound_speed));
  solver::Setup setup;
  setup.sound_speed = sound_speed;
  return setup;
}

void for_cells_near(const Vec3& point, double reach,
                    const std::function<void(const Vec3&)>& visit) {
  const int n = static_cast<int>((norm(point) + reach) / cell) + 1;
  for (int k = -n; k <= n; ++k) {
    for (int j = -n; j <= n; ++j) {
      for (int i = -n; i <= n; ++i) {
        const Vec3 offset{i * cell, j * cell, k * cell};
        if (norm(offset - point) < reach) visit(offset);
      }
    }
  }
}

void Totals::add(double portion, const Vec3& offset, const Vec3& velocity) {
  mass += portion;
  moment += portion * offset;
  momentum += portion * velocity;
  angular_momentum += portion * cross(offset, velocity);
}

Totals excess_of(const Gas& gas, const Vec3& point, double reach) {
  Totals totals;
  for_cells_near(point, reach, [&](const Vec3& offset) {
    const solver::GasState state = gas(offset);
    totals.add(std::max(state.density - threshold, 0.0) * cell * cell * cell, offset,
               state.velocity);
  });
  return totals;
}

void check_intake(const RunFolder& run, const SinkTrack& sink, const Totals& before,
                  const Totals& intake, const Vec3& site, const Vec3& bulk_velocity,
                  cli::Verdict& verdict) {
  Totals after;
  after.add(sink.mass.back(), sink.position.back() - site, sink.velocity.back() - bulk_velocity);
  after.angular_momentum += sink.spin.back();
  // Frozen gas stays where it is while a sink moves.
  after.moment -= before.mass * sink.time.back() * bulk_velocity;
  const auto add = [&](const char* name, double error, void (*require)(const RunFolder&)) {
    verdict.add({fmt::format("error of the {} taken in", name),
                 "Relative. The step is so short that gravity and motion change each by under 1e-5",
                 "The sum over the cells of the set-up"},
                [&](const Claim& claim) {
                  if (require != nullptr) require(run);
                  return check_at_most(claim, error, 1e-4);
                });
  };
  add("mass", std::abs((after.mass - before.mass) / intake.mass - 1), nullptr);
  const auto error = [&](Vec3 Totals::*part) {
    return norm(after.*part - before.*part - intake.*part) / norm(intake.*part);
  };
  add("centre of mass", error(&Totals::moment), require_positions);
  add("momentum", error(&Totals::momentum), require_velocities);
  add("angular momentum", error(&Totals::angular_momentum), require_spins);
}

Panel picture(const RunFolder& run, const Vec3& site, const std::string& title) {
  constexpr std::size_t pixels = 17;
  constexpr double half = 0.5 * pixels;
  Image image = column_density(final_snapshot(run), 2, site, pixels * cell, pixels, cell);
  for (double& value : image.values) value /= threshold * cell;
  image.x_min = image.y_min = -half;
  image.x_max = image.y_max = half;
  Panel panel{.title = title,
              .x = {.label = "x [cells]", .min = -half, .max = half},
              .y = {.label = "y [cells]", .min = -half, .max = half},
              .equal_aspect = true,
              .image = image,
              .colour_bar = {.label = "Density / threshold", .min = 0, .max = 3}};
  for (const SinkTrack& sink : run.sinks()) {
    const Vec3 place = (sink.position.back() - site) / cell;
    if (norm(place) < half) panel.circles.push_back({place.x, place.y, radius / cell});
  }
  return panel;
}

}  // namespace infall::problems::methods::sites
