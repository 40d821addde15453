#include "verify/runs/foreign_budgets.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "verify/runs/foreign_gas.hpp"

namespace infall::verify {
namespace {

/// Two files may give the same time to different digits.
constexpr double time_digits = 1e-6;

struct SinkTotals {
  double mass = 0;
  double least_mass = 0, most_mass = 0;  ///< between rows, since sinks only grow
  Vec3 momentum, angular_momentum;

  void add(const SinkTrack& sink, std::size_t row, double weight) {
    if (weight == 0) return;
    const Vec3 moving = sink.mass[row] * sink.velocity[row];
    mass += weight * sink.mass[row];
    momentum += weight * moving;
    angular_momentum += weight * (cross(sink.position[row], moving) + sink.spin[row]);
  }
};

/// Nothing if the files do not tell.
std::optional<SinkTotals> sinks_at(const ForeignHistory& history, double time, double gas_mass) {
  if (history.format.empty() || !history.fault.empty()) return std::nullopt;
  const double early = time * (1 - time_digits), late = time * (1 + time_digits);
  double next_row = HUGE_VAL;  // of any sink
  for (const SinkTrack& sink : history.tracks) {
    const auto row = std::ranges::lower_bound(sink.time, early);
    if (row != sink.time.end()) next_row = std::min(next_row, *row);
  }
  if (next_row == HUGE_VAL && !history.tracks.empty()) return std::nullopt;
  SinkTotals totals;
  double perhaps_formed = 0;
  for (const SinkTrack& sink : history.tracks) {
    const std::size_t row = std::ranges::lower_bound(sink.time, early) - sink.time.begin();
    if (row == sink.time.size()) continue;  // It has merged.
    if (sink.time[row] > late && row == 0) {
      if (sink.time[row] == next_row) perhaps_formed += sink.mass[row];
      continue;
    }
    const std::size_t before = sink.time[row] <= late ? row : row - 1;
    const double share =
        before == row ? 1 : (time - sink.time[before]) / (sink.time[row] - sink.time[before]);
    totals.add(sink, before, 1 - share);
    totals.add(sink, row, share);
    // A code may write its gas, and then form a sink from it at the same time.
    if (row > 0) totals.least_mass += std::min(sink.mass[before], sink.mass[row]);
    totals.most_mass += std::max(sink.mass[before], sink.mass[row]);
  }
  totals.most_mass += perhaps_formed;
  if (time > 0 && perhaps_formed > 0.01 * (gas_mass + totals.mass))
    totals.momentum = totals.angular_momentum = {missing, missing, missing};
  return totals;
}

/// Of gas and sinks in one snapshot.
struct MassBounds {
  double time, least, most;
  double flow;  ///< through the open faces, in either direction
};

std::vector<MassBounds> mass_bounds(const ForeignGas& gas, const ForeignHistory& history) {
  std::vector<MassBounds> all;
  for (std::size_t i = 0; i < gas.totals.size(); ++i) {
    const GasTotals& totals = gas.totals[i];
    const double time = gas.snapshots[i].time;
    const auto sinks = sinks_at(history, time, totals.mass);
    if (!sinks) continue;
    const Vec3 periods = gas.snapshots[i].open().periods();
    double flow = 0;
    for (int face = 0; face < 6 && !gas.has_particles; ++face)
      flow += periods[face / 2] == 0 ? totals.faces[face].flow : 0;
    // Gas that does not fill a box, such as a sphere cut from one, has other edges too.
    const Vec3 sides = totals.extent.high - totals.extent.low;
    if (!gas.has_particles && totals.volume < 0.9 * sides.x * sides.y * sides.z) flow = HUGE_VAL;
    all.push_back({time, totals.mass + sinks->least_mass, totals.mass + sinks->most_mass, flow});
  }
  return all;
}

}  // namespace

Table history_of(const ForeignGas& gas, const ForeignHistory& sinks) {
  constexpr Vec3 unknown{missing, missing, missing};
  std::string text = "time,cells,gas_mass,sink_mass,px,py,pz,lx,ly,lz,max_density\n";
  for (std::size_t i = 0; i < gas.totals.size(); ++i) {
    const GasTotals& of_gas = gas.totals[i];
    const double time = gas.snapshots[i].time;
    const SinkTotals none = time == 0 ? SinkTotals{} : SinkTotals{missing, 0, 0, unknown, unknown};
    const SinkTotals of_sinks = sinks_at(sinks, time, of_gas.mass).value_or(none);
    const Vec3 p = of_gas.momentum + of_sinks.momentum,
               l = of_gas.angular_momentum + of_sinks.angular_momentum;
    for (const double value : {time, of_gas.cells, of_gas.mass, of_sinks.mass, p.x, p.y, p.z, l.x,
                               l.y, l.z, of_gas.max_density})
      text += fmt::format("{:.16e},", value);
    text.back() = '\n';
  }
  return Table::parse(text, "the totals of the gas");
}

Check check_files_reach_end(const Claim& claim, const RunFolder& run) {
  const ForeignGas& gas = *run.foreign_gas();
  double end = gas.snapshots.back().time;
  for (const SinkTrack& sink : run.foreign()->tracks) end = std::max(end, sink.time.back());
  Check check = compare({claim.name, "The last in any file. Outputs need not land on it",
                         "The time that the checks need"},
                        Comparison::at_least, end, gas.scales.time, 0.01 * gas.scales.time);
  if (!check.passed && run.foreign()->format.empty())
    throw Unsupported(fmt::format("needs --sinks, or gas at {:.4g} s", gas.scales.time));
  return check;
}

Check check_mass_in_files(Claim claim, const RunFolder& run) {
  run.sinks();  // They must be known, and sound.
  const std::vector<MassBounds> all = mass_bounds(*run.foreign_gas(), *run.foreign());
  if (all.size() < 2) throw Unsupported("needs gas at two times within the sinks' history");
  claim.reason =
      "Between the two snapshots that come nearest to failing. The tolerance is 0.1%, and twice "
      "what the flow at the faces would carry if it all went one way";
  double worst = -1, allowed = 0;
  for (std::size_t from = 0; from < all.size(); ++from) {
    double crossing = 0;
    for (std::size_t to = from + 1; to < all.size(); ++to) {
      const MassBounds &a = all[from], &b = all[to], &before = all[to - 1];
      crossing += 2 * std::max(b.flow, before.flow) * (b.time - before.time) / a.least;
      const double drift = std::max({b.least - a.most, a.least - b.most, 0.0}) / a.least;
      if (crossing < 0.25 && drift * allowed >= worst * (1e-3 + crossing))
        std::tie(worst, allowed) = std::pair(drift, 1e-3 + crossing);
    }
  }
  if (worst < 0) throw Unsupported("needs the whole box, or less flow through its faces");
  return check_at_most(claim, worst, allowed);
}

}  // namespace infall::verify
