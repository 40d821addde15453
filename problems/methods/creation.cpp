// Eight clumps of gas. One must form a sink. Each of the others breaks one condition of Federrath
// et al. (2010), §2.2, and meets the rest.
#include <fmt/core.h>

#include <algorithm>

#include "common/keys.hpp"
#include "problems/methods/problem.hpp"
#include "problems/methods/sites.hpp"

namespace infall::problems::methods {
namespace {

using namespace sites;
using namespace verify;
using solver::GasState;

enum Site { collapsing, thin, diverging, sloped, hot, spinning, occupied, coarse, site_count };

constexpr std::array<std::array<const char*, 2>, site_count> descriptions{{
    {"the collapsing clump", "It meets every condition"},
    {"the thin clump", "Its peak is 0.8 of the density at which the Jeans length is five cells"},
    {"the diverging clump", "It expands along z, though its volume shrinks"},
    {"the clump on a slope", "The potential is lowest in heavier, thinner gas beside it"},
    {"the hot clump", "It is bound, but its thermal energy is 0.7 of its gravitational energy"},
    {"the spinning clump", "Its kinetic energy is 1.2 times its gravitational energy"},
    {"the clump beside a sink", "A sink lies two cells from its peak"},
    {"the unrefined clump", "It lies on a coarser level"},
}};

/// The centre of a cell, one in each octant.
Vec3 centre_of(int site) {
  const Vec3 corner{(site & 1) - 0.5, (site >> 1 & 1) - 0.5, (site >> 2) - 0.5};
  return 32 * cell * corner + (site == coarse ? 1 : 0.5) * cell * Vec3{1, 1, 1};
}

int site_at(const Vec3& place) { return (place.x > 0) + 2 * (place.y > 0) + 4 * (place.z > 0); }

double bell(const Vec3& offset, double cells) {
  return std::exp(-0.5 * dot(offset, offset) / (cells * cells * cell * cell));
}

/// Only its central cell is above the threshold.
double plain_density(const Vec3& offset) { return 1.1 * threshold * bell(offset, 2); }

/// Of the plain clump's control volume, by the paper's definitions.
struct Balance {
  double sound_speed_squared;  ///< at which the thermal energy equals the gravitational
  double spin_rate;            ///< about z, at which the kinetic energy does

  Balance() {
    double mass = 0, inertia = 0, binding = 0;
    const auto mass_at = [](const Vec3& x) { return plain_density(x) * cell * cell * cell; };
    for_cells_near({}, radius, [&](const Vec3& x) {
      mass += mass_at(x);
      inertia += mass_at(x) * (x.x * x.x + x.y * x.y);
      for_cells_near({}, radius, [&](const Vec3& y) {
        if (x != y) binding += constants::G * mass_at(x) * mass_at(y) / norm(x - y);
      });
    });
    sound_speed_squared = 2 * binding / mass;
    spin_rate = std::sqrt(2 * binding / inertia);
  }
};

GasState gas_at(int site, const Vec3& x) {
  static const Balance balance;
  constexpr double rate = 0.1 * sound_speed / cell;
  double density = plain_density(x), c2 = sound_speed * sound_speed;
  Vec3 velocity = -rate * x;
  if (site == collapsing) {
    // Lopsided, so that the sink gets a shift, a kick and a spin.
    density = 1.5 * threshold * bell(x - cell * Vec3{0.15, -0.1, 0.05}, 2);
    velocity += rate * cross({0.5, 1, -1.5}, x);
  }
  if (site == thin) density *= 0.8 / 1.1;
  if (site == diverging) velocity.z *= -0.5;
  if (site == sloped && norm(x + Vec3{0, 5 * cell, 0}) < 4.5 * cell)
    density = std::max(density, 0.9 * threshold);
  if (site == hot) c2 = 0.7 * balance.sound_speed_squared;
  if (site == spinning) velocity += std::sqrt(1.2) * balance.spin_rate * cross({0, 0, 1}, x);
  if (site == coarse) density = 1.1 * threshold * bell(x, 3);
  if (density < background) return {background, {}, c2 * background};
  return {density, velocity, c2 * density};
}

}  // namespace

struct Creation {
  explicit Creation(Parameters& parameters) : bulk_velocity(read_bulk_velocity(parameters)) {}

  Vec3 bulk_velocity;

  ProblemScales scales() const { return {.length = 16 * cell}; }

  solver::Setup set_up(Parameters& parameters) const {
    solver::Setup setup = start_set_up(parameters, 64, bulk_velocity);
    if (parameters.stored_number(keys::levels) != 1)
      throw InputError(
          "mesh.levels must be 1 in this case, which has one clump on a coarser level");
    setup.gas = [bulk = bulk_velocity](const Vec3& centre, double) {
      GasState gas = gas_at(site_at(centre), centre - centre_of(site_at(centre)));
      gas.velocity += bulk;
      return gas;
    };
    setup.always_refined = [](const solver::Box& block) {
      return site_at(block.centre()) != coarse;
    };
    solver::Sink& sink = setup.sinks.emplace_back();
    sink.mass = background * cell * cell * cell;
    sink.position = centre_of(occupied) + Vec3{2 * cell, 0, 0};
    sink.velocity = bulk_velocity;
    return setup;
  }

  cli::Verdict check(const RunFolder& run) const {
    require_positions(run);
    std::array<std::vector<const SinkTrack*>, site_count> formed;
    for (const SinkTrack& sink : run.sinks()) {
      if (sink.time.front() > 0) formed[site_at(sink.position.front())].push_back(&sink);
    }
    cli::Verdict verdict;
    for (int site = 0; site < site_count; ++site) {
      verdict.checks.push_back(
          check_absolute({fmt::format("new sinks in {}", descriptions[site][0]),
                          descriptions[site][1], "Federrath et al. (2010), section 2.2"},
                         static_cast<double>(formed[site].size()), site == collapsing ? 1 : 0, 0));
    }
    if (formed[collapsing].empty()) return verdict;
    const Gas gas = [](const Vec3& x) { return gas_at(collapsing, x); };
    check_intake(run, *formed[collapsing].front(), {}, excess_of(gas, {}, radius),
                 centre_of(collapsing), bulk_velocity, verdict);
    return verdict;
  }

  Figure figure(const RunFolder& run) const {
    Figure figure{"The density after one step, and the sinks", 4, {}};
    for (int site = 0; site < site_count; ++site)
      figure.panels.push_back(picture(run, centre_of(site), descriptions[site][0]));
    return figure;
  }
};

void add_creation(cli::Cases& cases) { cases.add<Creation>("creation"); }

}  // namespace infall::problems::methods
