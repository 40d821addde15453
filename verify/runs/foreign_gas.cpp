#include "verify/runs/foreign_gas.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "verify/gas/gas_file.hpp"

namespace infall::verify {
namespace {

namespace fs = std::filesystem;
using namespace reading;

/// The parts of one snapshot, seen in one frame.
class JoinedReader final : public GasReader {
 public:
  JoinedReader(std::vector<Snapshot> parts, const GasTotals& totals, const GasFrame& frame)
      : parts_(std::move(parts)), origin_(frame.origin), finest_(totals.finest) {
    const Snapshot& first = parts_.front();
    const Box stated{first.box().low - origin_, first.box().high - origin_};
    // Gadget's BoxSize need not hold the particles of a run that is not periodic.
    const Vec3 slack = totals.coarsest * Vec3{1, 1, 1};
    const bool holds_gas = contains({stated.low - slack, stated.high + slack}, totals.extent);
    contents_ = {.time = first.time(),
                 .box = holds_gas && stated.low != stated.high ? stated : totals.extent,
                 .periods = first.periods() != Vec3{} ? first.periods() : frame.periods,
                 .has_particles = frame.are_particles};
    for (const Snapshot& part : parts_) {
      contents_.has_particles = contents_.has_particles || part.has_particles();
      contents_.has_magnetic_field = contents_.has_magnetic_field || part.has_magnetic_field();
      for (const SnapshotSink& sink : part.sinks())
        contents_.sinks.push_back({sink.id, sink.mass, sink.position - origin_, sink.velocity});
    }
    if (contents_.sinks.empty() && frame.sinks != nullptr) add_sinks(*frame.sinks);
    std::ranges::sort(contents_.sinks, {}, &SnapshotSink::id);
  }

  const Contents& contents() const override { return contents_; }
  double finest_cell_size() const override { return finest_; }

  void for_each_cell(const std::optional<Box>& region,
                     const std::function<void(const Cell&)>& visit) const override {
    const auto moved = [&](Cell cell) {
      cell.centre -= origin_;
      if (contents_.has_particles && cell.reach == 0) cell.reach = usual_reach * cell.size;
      visit(cell);
    };
    for (const Snapshot& part : parts_) {
      region ? part.for_each_cell({region->low + origin_, region->high + origin_}, moved)
             : part.for_each_cell(moved);
    }
  }

 private:
  void add_sinks(const std::vector<SinkTrack>& tracks) {
    for (const SinkTrack& sink : tracks) {
      const double time = std::clamp(contents_.time, sink.time.front(), sink.time.back());
      if (std::abs(time - contents_.time) > 1e-6 * time || std::isnan(sink.position[0].x)) continue;
      contents_.sinks.push_back(
          {sink.id, sink.mass_at(time), sink.position_at(time), sink.velocity_at(time)});
    }
  }

  static bool contains(const Box& outer, const Box& inner) {
    return overlap(outer, {inner.low, inner.low}) && overlap(outer, {inner.high, inner.high});
  }

  std::vector<Snapshot> parts_;
  Vec3 origin_;
  double finest_;
  Contents contents_;
};

SnapshotFile joined(const std::vector<Snapshot>& parts, const GasTotals& totals,
                    const GasFrame& frame) {
  const Snapshot& first = parts.front();
  return {first.path(), first.time(),
          Snapshot(first.path(), std::make_shared<JoinedReader>(parts, totals, frame))};
}

struct Parts {
  std::vector<Snapshot> all;
  std::size_t expected = 0;
};

GasTotals totals_of(const Parts& parts) {
  const std::string first = parts.all.front().path().string();
  const double time = parts.all.front().time();
  if (parts.expected > 0 && parts.all.size() != parts.expected) {
    throw InputError(
        fmt::format("{} says that its snapshot has {} files, but {} of its time are given.", first,
                    parts.expected, parts.all.size()));
  }
  GasTotals totals;
  for (const Snapshot& part : parts.all) totals.add(part);
  const Vec3 sides = totals.extent.high - totals.extent.low;
  // Cells cannot overlap, and particles' own cubes hardly do.
  if (parts.all.size() > 1 && totals.cells > 0 &&
      totals.volume > 1.5 * sides.x * sides.y * sides.z) {
    throw InputError(
        fmt::format("{} and {} have the same time, {:g} s, and so are taken for parts of one "
                    "snapshot, but their "
                    "gas overlaps. Give each time once.",
                    first, parts.all[1].path().string(), time));
  }
  return totals;
}

}  // namespace

ForeignGas read_foreign_gas(const std::vector<fs::path>& files, const GivenUnits& given) {
  ForeignGas gas;
  std::string units;
  std::map<double, Parts> by_time;
  std::set<fs::path> seen;
  for (const fs::path& path : files) {
    std::error_code unresolved;
    if (const fs::path real = fs::canonical(path, unresolved);
        !unresolved && !seen.insert(real).second)
      continue;
    const GasFile opened = open_gas_file(path, given, std::nullopt);
    const RowSource& file = opened.rows;
    const auto times = opened.whole ? std::vector{opened.whole} : readers_of(file);
    if (times.empty()) throw InputError(path.string() + " holds no cells or particles.");
    if (gas.format.empty()) std::tie(gas.format, units) = std::pair(file.format, file.units);
    for (const auto& reader : times) {
      Parts& parts = by_time[reader->contents().time];
      parts.all.emplace_back(path, reader);
      parts.expected = file.files_in_snapshot;
    }
  }
  double cells = 0;
  for (const auto& entry : by_time) {
    const GasTotals& totals = gas.totals.emplace_back(totals_of(entry.second));
    gas.snapshots.push_back(joined(entry.second.all, totals, {}));
    gas.has_particles = gas.has_particles || gas.snapshots.back().open().has_particles();
    cells += totals.cells;
  }
  if (cells == 0) throw InputError("The files of gas hold no cells or particles.");
  gas.notes.push_back(
      {gas.has_particles ? "particles read" : "cells read", cells, missing,
       fmt::format("{}, {} time{} up to {:.5g} s: {}", gas.format, by_time.size(),
                   by_time.size() == 1 ? "" : "s", gas.snapshots.back().time, units)});
  const GasTotals& first = gas.totals.front();
  gas.notes.push_back(gas.is_mesh() ? Note{finest_cell_note, gas.finest_cell_size()}
                                    : Note{particle_mass_note, first.mass / first.cells});
  return gas;
}

bool ForeignGas::is_mesh() const {
  return !has_particles && std::ranges::all_of(totals, &GasTotals::is_mesh);
}

double ForeignGas::finest_cell_size() const {
  double finest = HUGE_VAL;
  for (const GasTotals& one : totals) {
    if (one.cells > 0) finest = is_mesh() ? std::min(finest, one.finest) : one.finest;
  }
  return finest;
}

Vec3 ForeignGas::centre_of_cornered_box() const {
  const Box box = snapshots.front().open().box();
  for (int axis = 0; axis < 3; ++axis) {
    if (!(std::abs(box.low[axis]) < 1e-3 * box.high[axis])) return {};
  }
  return 0.5 * (box.low + box.high);
}

void place_in_frame(ForeignGas& gas, const GasFrame& frame) {
  gas.has_particles = gas.has_particles || frame.are_particles;
  for (std::size_t i = 0; i < gas.snapshots.size(); ++i) {
    gas.totals[i].move_origin(frame.origin);
    gas.snapshots[i] = joined({gas.snapshots[i].open()}, gas.totals[i], frame);
  }
  if (frame.origin == Vec3{}) return;
  gas.notes.push_back(
      {.name = "remark",
       .text = fmt::format("The files' origin is a corner of the box, so positions are taken from "
                           "its centre, at ({:.6g}, {:.6g}, {:.6g}) cm.",
                           frame.origin.x, frame.origin.y, frame.origin.z)});
}

ForeignHistory sinks_in(const ForeignGas& gas) {
  ForeignHistory history;
  std::map<std::int64_t, std::size_t> places;
  for (const SnapshotFile& file : gas.snapshots) {
    const Snapshot snapshot = file.open();
    for (const SnapshotSink& sink : snapshot.sinks()) {
      const auto [place, is_new] = places.try_emplace(sink.id, history.tracks.size());
      SinkTrack& track = is_new ? history.tracks.emplace_back() : history.tracks[place->second];
      if (!(sink.mass >= 0 &&
            std::isfinite(sink.mass + norm(sink.position) + norm(sink.velocity))) ||
          (!is_new && track.time.back() == file.time)) {
        refuse_snapshot(file.path,
                        fmt::format("sink {} is there twice, or has a negative mass or a "
                                    "value that is not finite",
                                    sink.id));
      }
      track.id = sink.id;
      track.time.push_back(file.time);
      track.mass.push_back(sink.mass);
      track.mdot.push_back(missing);
      track.position.push_back(sink.position);
      track.velocity.push_back(sink.velocity);
      track.spin.push_back({missing, missing, missing});
    }
  }
  if (history.tracks.empty()) return history;
  history.format = gas.format;
  history.has_positions = history.has_velocities = true;
  history.notes = {{.name = "remark", .text = "The sinks are those in the snapshots."}};
  return history;
}

}  // namespace infall::verify
