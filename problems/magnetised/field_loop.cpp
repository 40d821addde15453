// A loop of field about z, too weak to move the gas, that a uniform flow carries across a
// periodic box (Gardiner & Stone 2005, 2008). Density and pressure are 1.
#include <fmt/core.h>

#include "common/keys.hpp"
#include "problems/magnetised/field.hpp"
#include "problems/magnetised/problem.hpp"
#include "problems/shared/measures.hpp"
#include "problems/shared/set_ups.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems::magnetised {

struct FieldLoop {
  explicit FieldLoop(Parameters& parameters);

  double radius;
  /// Along z it turns any divergence into a field along z.
  Vec3 velocity;

  /// The box is 2 by 1, and a block thick.
  static constexpr double width = 2, height = 1;
  static constexpr double alfven_speed = 1e-3;
  /// So that a loop that never moved would fail, this is 3/4 of the way across.
  double duration() const;
  /// The exact mean over a cell.
  Vec3 field(const Vec3& centre, double size, double time) const;

  solver::Setup set_up(Parameters& parameters) const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
};

namespace {

using namespace verify;
using constants::pi;

double strength() { return field_of(FieldLoop::alfven_speed, 1); }

}  // namespace

FieldLoop::FieldLoop(Parameters& p)
    : radius(p.number("problem.radius", Dimension::length, 0.3, Range::between(0.1, 0.45),
                      "The loop's radius, in a box of 2 by 1 cm")),
      velocity(p.vector("problem.velocity", Dimension::velocity, {2, 1, 1}, Range::between(-50, 50),
                        "The flow; the loop's axis is z, and the sound speed about 1 cm/s")) {
  if (std::hypot(velocity.x, velocity.y) < 0.1)
    throw InputError(
        "problem.velocity must be at least 0.1 cm/s across z, to carry the loop along");
}

double FieldLoop::duration() const {
  return 0.75 / std::max(std::abs(velocity.x) / width, std::abs(velocity.y) / height);
}

Vec3 FieldLoop::field(const Vec3& centre, double size, double time) const {
  const Vec3 at = centre - time * velocity;
  const auto potential = [&](double dx, double dy) {
    const double x = std::remainder(at.x + dx * size, width);
    const double y = std::remainder(at.y + dy * size, height);
    return strength() * std::max(0.0, radius - std::sqrt(x * x + y * y));
  };
  // The curl's mean is an integral around the cell's edge.
  constexpr int samples = 8;
  Vec3 sum;
  for (int i = 0; i < samples; ++i) {
    const double s = (i + 0.5) / samples - 0.5;
    sum += {potential(s, 0.5) - potential(s, -0.5), potential(-0.5, s) - potential(0.5, s), 0};
  }
  return sum / (samples * size);
}

solver::Setup FieldLoop::set_up(Parameters& p) const {
  p.suggest(keys::end_time, duration());
  p.suggest(keys::box_size, Vec3{width, height, width * tube_box(p, 0).z});
  solver::Setup setup;
  setup.gas = [*this](const Vec3&, double) { return solver::GasState{1, velocity, 1}; };
  setup.magnetic_field = [*this](const Vec3& centre, double size) {
    return field(centre, size, 0);
  };
  setup.always_refined = [](const solver::Box& block) {
    return block.upper.x > 0 && block.upper.y > 0;
  };
  return setup;
}

cli::Verdict FieldLoop::check(const RunFolder& run) const {
  const Snapshot snapshot = final_snapshot(run);
  const double cell = run.base_cell_size(), rim_share = 2 * pi * radius * cell / (width * height);
  const auto error = [&](const Cell& c) {
    return norm(c.magnetic_field - field(c.centre, c.size, snapshot.time())) / strength();
  };
  const auto axial = [](const Cell& c) { return c.magnetic_field.z / strength(); };
  const std::vector<double>& energy = run.history().column("magnetic_energy");
  const std::string source = "The loop keeps its shape";
  cli::Verdict verdict;
  verdict.checks = {
      check_at_most({"L1 error [base cells]",
                     "Over the field's jump around the rim. A jump spread evenly over eight cells "
                     "gives 2",
                     source},
                    norms(snapshot, error).mean / rim_share, 2),
      check_at_most({"rim's loss of energy [base cells]",
                     "The width of a ring at the rim that held the lost energy. A jump spread "
                     "evenly over eight cells gives 4/3",
                     source},
                    (1 - energy.back() / energy.front()) * radius / (2 * cell), 4.0 / 3),
      check_at_most({"highest energy / first", "A stable scheme can only lose it", source},
                    largest_magnitude(energy) / energy.front(), 1.001),
      check_at_most({"field along the axis [base cells]",
                     "Measured as the L1 error is, of which it may be a tenth. It grows as "
                     "v_z div B",
                     source},
                    norms(snapshot, axial).mean / rim_share, 0.2)};
  const double first = run.history().column("divergence_error").front();
  add_divergence_check(run, 1.1 * first,
                       "The rim starts sharper than the mesh resolves, and is never worse",
                       verdict);
  verdict.checks.push_back(
      check_at_most({"late divergence / first",
                     "In the last quarter of the run. Cleaning must have taken most of it away",
                     "A field has no divergence"},
                    largest_divergence(run, 0.75 * snapshot.time()) / first, 0.5));
  add_level_boundary_check(run, verdict);
  verdict.notes.push_back({"energy kept", energy.back() / energy.front()});
  return verdict;
}

Figure FieldLoop::figure(const RunFolder& run) const {
  const auto map = [](const Snapshot& snapshot) {
    const auto magnitude = [](const Cell& cell) { return norm(cell.magnetic_field) / strength(); };
    return Panel{.title = fmt::format("t = {:.3g} s", snapshot.time()),
                 .x = {.label = "x [cm]"},
                 .y = {.label = "y [cm]"},
                 .equal_aspect = true,
                 .image = slice(snapshot, 0, magnitude),
                 .colour_bar = {.label = "|B| / first value", .min = 0, .max = 1.1}};
  };
  const std::vector<double>& energy = run.history().column("magnetic_energy");
  const Panel kept{.x = {.label = "Time [s]", .min = 0},
                   .y = {.label = "Magnetic energy / first value"},
                   .series = {{.x = run.history().column("time"),
                               .y = scaled(energy, 1 / energy.front()),
                               .name = run.code()}}};
  return {"A field loop, carried through the refined quarter at x, y > 0",
          2,
          {map(run.snapshot_nearest(0)), map(final_snapshot(run)), kept,
           divergence_panel(run, "Time [s]")}};
}

void add_field_loop(cli::Cases& cases) { cases.add<FieldLoop>("field-loop"); }

}  // namespace infall::problems::magnetised
