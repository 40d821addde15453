// A wrong unit puts a quantity out by a factor of a thousand or more, and wrong physics does not.
#include <fmt/core.h>

#include "common/text.hpp"
#include "common/units.hpp"
#include "verify/runs/foreign_gas.hpp"

namespace infall::verify {
namespace {

/// Of the largest value in any snapshot.
struct Doubt {
  const char* columns;
  const char* measure;
  Dimension dimension;
  double found, expected;
  double least, most;  ///< of their ratio
  std::vector<const char*> usual_units;
};

std::string complaint(const Doubt& doubt) {
  const double ratio = doubt.found / doubt.expected;
  if (doubt.expected == 0 || doubt.found == 0 || (ratio > doubt.least && ratio < doubt.most))
    return "";
  std::string text =
      fmt::format("{0}: {1} {2:.3g} {4}, where about {3:.1g} {4} is expected", doubt.columns,
                  doubt.measure, doubt.found, doubt.expected, cgs_unit(doubt.dimension));
  for (const char* unit : doubt.usual_units) {
    const double value = Units().parse(fmt::format("1 {}", unit), doubt.dimension);
    if (std::abs(std::log10(ratio * value)) < 1.3)
      return fmt::format("{}; is it in {}?", text, unit);
  }
  return text + ".";
}

}  // namespace

void require_plausible_units(const ForeignGas& gas) {
  double side = 0, mass = 0, speed = 0, density = 0;
  for (const GasTotals& totals : gas.totals) {
    if (totals.cells == 0) continue;
    const Vec3 sides = totals.centres.high - totals.centres.low;
    side = std::max({side, sides.x, sides.y, sides.z});
    mass = std::max(mass, totals.mass);
    speed = std::max(speed, totals.max_speed);
    density = std::max(density, totals.mass / totals.volume);
  }
  const ProblemScales& scales = gas.scales;
  const double end = gas.snapshots.back().time;
  std::vector<std::string> complaints;
  for (const Doubt& doubt : std::vector<Doubt>{
           {"x, y, z",
            "they span",
            Dimension::length,
            side,
            2 * scales.length,
            0.03,
            1e4,
            {"AU", "pc", "kpc", "m", "km"}},
           {"mass", "it adds up to", Dimension::mass, mass, scales.mass, 3e-3, 300, {"Msun", "kg"}},
           {"density",
            "its mean is",
            Dimension::density,
            density,
            scales.density,
            1e-4,
            300,
            {"kg/m^3", "Msun/pc^3", "Msun/AU^3"}},
           {"time",
            "the last is",
            Dimension::time,
            end,
            scales.time,
            1e-6,
            100,
            {"yr", "kyr", "Myr"}},
           {"vx, vy, vz",
            "the highest speed is",
            Dimension::velocity,
            end > 0 ? speed : 0,
            scales.speed,
            1e-3,
            1e4,
            {"km/s"}}}) {
    if (std::string text = complaint(doubt); !text.empty()) complaints.push_back("  " + text);
  }
  if (complaints.empty()) return;
  throw InputError(
      fmt::format("The gas of {} is so far from this problem's that its units must be "
                  "wrong:\n{}\nState the units in the labels, as in \"x [AU]\", or give "
                  "--gas-units, as \"cgs\" or \"AU,Msun,yr\". If they "
                  "are right, give the run's "
                  "parameters with --set.",
                  gas.snapshots.back().path.string(), join(complaints, "\n")));
}

}  // namespace infall::verify
