// Sinks in five clouds. They must take all the excess of one, and of the others only what the rules
// of Federrath et al. (2010), §2.3, allow.
#include <fmt/core.h>

#include <algorithm>

#include "problems/methods/problem.hpp"
#include "problems/methods/sites.hpp"

namespace infall::problems::methods {
namespace {

using namespace sites;
using namespace verify;
using solver::GasState;

enum Site { falling, thin, unbound, outflowing, contested, site_count };
constexpr std::array<const char*, site_count> names{"falling gas", "thin gas", "unbound gas",
                                                    "outflowing gas", "gas between two sinks"};

/// A sink outweighs the gas within its radius about tenfold.
constexpr double sink_mass = 100 * sound_speed * sound_speed * radius / constants::G;
/// Of a sink from its site.
constexpr Vec3 shift = cell * Vec3{0.23, -0.31, 0.17};
/// The contested cell is nearer to the site's first sink, but bound more strongly to this one.
constexpr Vec3 rival_shift = cell * Vec3{3.9, -0.2, 0.1}, contested_cell{2 * cell, 0, 0};
constexpr double rival_mass = 3 * sink_mass;

Vec3 centre_of(int site) {
  const Vec3 corner{(site & 1) - 0.5, (site >> 1 & 1) - 0.5, (site >> 2) - 0.5};
  return cell * (16 * corner + Vec3{0.5, 0.5, 0.5});
}

GasState gas_at(int site, const Vec3& x) {
  const Vec3 from_sink = x - shift, outward = from_sink / norm(from_sink);
  const double escape = std::sqrt(2 * constants::G * sink_mass / norm(from_sink));
  double density = threshold * (2 + 0.3 * x.x / radius);
  Vec3 velocity = escape * (-0.5 * outward + 0.3 * cross({0.6, 0, 0.8}, outward));
  if (site == thin) density = 0.8 * threshold;
  if (site == unbound) velocity = -1.3 * escape * outward;
  if (site == outflowing) velocity = 0.5 * escape * outward;
  if (site == contested) velocity = {0, -0.2 * escape, 0};
  const bool is_cloud =
      site == contested ? norm(x - contested_cell) < 0.5 * cell : norm(x) < 1.6 * radius;
  if (!is_cloud) return {background, {}, sound_speed * sound_speed * background};
  return {density, velocity, sound_speed * sound_speed * density};
}

Totals excess_at(int site, const Vec3& point, double reach) {
  return excess_of([site](const Vec3& x) { return gas_at(site, x); }, point, reach);
}

}  // namespace

struct Accretion {
  explicit Accretion(Parameters& parameters) : bulk_velocity(read_bulk_velocity(parameters)) {}

  Vec3 bulk_velocity;

  ProblemScales scales() const { return {.length = 16 * cell}; }

  solver::Setup set_up(Parameters& parameters) const {
    solver::Setup setup = start_set_up(parameters, 32, bulk_velocity);
    setup.gas = [bulk = bulk_velocity](const Vec3& centre, double) {
      const int site = centre.z > 0 ? contested : (centre.x > 0) + 2 * (centre.y > 0);
      GasState gas = gas_at(site, centre - centre_of(site));
      gas.velocity += bulk;
      return gas;
    };
    const auto add = [&](double mass, const Vec3& position) {
      solver::Sink& sink = setup.sinks.emplace_back();
      sink.mass = mass;
      sink.position = position;
      sink.velocity = bulk_velocity;
    };
    for (int site = 0; site < site_count; ++site) add(sink_mass, centre_of(site) + shift);
    add(rival_mass, centre_of(contested) + rival_shift);
    return setup;
  }

  cli::Verdict check(const RunFolder& run) const {
    cli::Verdict verdict;
    Totals before;
    before.add(sink_mass, shift, {});
    check_intake(run, run.sink(falling), before, excess_at(falling, shift, radius),
                 centre_of(falling), bulk_velocity, verdict);

    constexpr double unit = threshold * cell * cell * cell;
    const auto add = [&](const std::string& name, int sink, double expected, const char* why) {
      const std::vector<double>& mass = run.sink(sink).mass;
      verdict.checks.push_back(check_absolute(
          {name + " [cells at the threshold]", why, "Federrath et al. (2010), section 2.3"},
          (mass.back() - mass.front()) / unit, expected / unit, 1e-6));
    };
    add("thin gas taken", thin, 0, "It is below the threshold");
    add("unbound gas taken", unbound, excess_at(unbound, {}, 0.5 * cell).mass,
        "It falls faster than the escape speed, so only the cell that holds the sink is taken");
    add("outflowing gas taken", outflowing, excess_at(outflowing, {}, 0.5 * cell).mass,
        "It is bound but moves away, so only the cell that holds the sink is taken");
    constexpr const char* contest = "The cell goes to the sink that binds it more strongly";
    add("gas for the nearer sink", contested, 0, contest);
    add("gas for the heavier sink", contested + 1,
        excess_at(contested, contested_cell, 0.5 * cell).mass, contest);
    return verdict;
  }

  Figure figure(const RunFolder& run) const {
    Figure figure{"The density after one step, and the sinks", 3, {}};
    for (int site = 0; site < site_count; ++site)
      figure.panels.push_back(picture(run, centre_of(site), names[site]));
    return figure;
  }
};

void add_accretion(cli::Cases& cases) { cases.add<Accretion>("accretion"); }

}  // namespace infall::problems::methods
