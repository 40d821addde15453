#include "verify/runs/run_folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

#include "common/error.hpp"
#include "common/keys.hpp"
#include "common/text.hpp"
#include "verify/runs/foreign_budgets.hpp"
#include "verify/runs/foreign_gas.hpp"

namespace infall::verify {
namespace {

namespace fs = std::filesystem;

constexpr double round_off = 1e-12;

std::optional<std::size_t> snapshot_number(std::string_view name) {
  constexpr std::string_view prefix = "snapshot_";
  if (!name.starts_with(prefix)) return std::nullopt;
  const char* end = name.data() + name.size();
  std::size_t number = 0;
  const auto parsed = std::from_chars(name.data() + prefix.size(), end, number);
  if (parsed.ec != std::errc() || std::string_view(parsed.ptr, end) != ".h5") return std::nullopt;
  return number;
}

/// One value for each row of the history, which must have a step in it.
std::vector<double> total_mass(const Table& history) {
  if (history.rows() < 2) throw InputError("history.csv has fewer than two rows.");
  const auto &sinks = history.column("sink_mass"), &lost = history.column("boundary_mass");
  std::vector<double> total = history.column("gas_mass");
  for (std::size_t row = 0; row < total.size(); ++row) total[row] += sinks[row] + lost[row];
  return total;
}

const ForeignGas& known(const std::shared_ptr<const ForeignGas>& gas) {
  if (!gas) throw Unsupported("needs snapshots of the gas: give --gas");
  return *gas;
}

}  // namespace

RunFolder::RunFolder(fs::path folder) : path_(std::move(folder)) {
  if (std::error_code unreadable; !fs::exists(path_ / "config.toml", unreadable) && !unreadable) {
    throw InputError(
        fmt::format("{} is not a run's folder: it has no config.toml.", path_.string()));
  }
  config_.load_file(path_ / "config.toml");
}

RunFolder::RunFolder(fs::path folder, Parameters config, ForeignHistory sinks, std::string code,
                     std::shared_ptr<const ForeignGas> gas)
    : path_(std::move(folder)),
      config_(std::move(config)),
      foreign_(std::move(sinks)),
      gas_(std::move(gas)),
      code_(std::move(code)) {}

bool RunFolder::uses_sph() const {
  return verify::uses_sph(config_) || (gas_ && !gas_->is_mesh()) ||
         (foreign_ && foreign_->format == "Phantom");
}

double RunFolder::base_cell_size() const {
  if (foreign_) return known(gas_).totals.front().coarsest;
  const Vec3 box = config_.stored_vector(keys::box_size);
  return std::max({box.x, box.y, box.z}) / config_.stored_number(keys::base_cells);
}

double RunFolder::finest_cell_size() const {
  if (foreign_) return known(gas_).finest_cell_size();
  return base_cell_size() / std::exp2(config_.stored_number(keys::levels));
}

const Table& RunFolder::history() const {
  if (!history_)
    history_ = foreign_ ? history_of(known(gas_), *foreign_) : Table::read(path_ / "history.csv");
  return *history_;
}

const std::vector<SinkTrack>& RunFolder::sinks() const {
  if (foreign_ && !foreign_->fault.empty()) throw InputError(foreign_->fault);
  if (foreign_ && gas_ && foreign_->format.empty())
    throw Unsupported("needs the sinks' history: give --sinks");
  if (foreign_) return foreign_->tracks;
  if (!sinks_) sinks_ = read_sink_history(path_ / "sinks.csv");
  return *sinks_;
}

const SinkTrack& RunFolder::sink(std::size_t n) const {
  if (n < sinks().size()) return sinks()[n];
  throw InputError(sinks().empty() ? "no sink formed"
                                   : fmt::format("fewer than {} sinks formed", n + 1));
}

const std::vector<SnapshotFile>& RunFolder::snapshots() const {
  if (foreign_) return known(gas_).snapshots;
  if (snapshots_) return *snapshots_;
  std::map<std::size_t, fs::path> by_number;
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(path_, error)) {
    if (const auto number = snapshot_number(entry.path().filename().string())) {
      by_number[*number] = entry.path();
    }
  }
  if (error) throw InputError(fmt::format("Cannot list {}: {}.", path_.string(), error.message()));
  std::vector<SnapshotFile> files;
  files.reserve(by_number.size());
  for (const auto& entry : by_number)
    files.push_back({entry.second, Snapshot(entry.second).time()});
  return snapshots_.emplace(std::move(files));
}

Snapshot RunFolder::snapshot_nearest(double time) const {
  const auto& files = snapshots();
  if (files.empty()) throw InputError(fmt::format("{} has no snapshots.", path_.string()));
  const auto nearer = [&](const SnapshotFile& a, const SnapshotFile& b) {
    return std::abs(a.time - time) < std::abs(b.time - time);
  };
  return std::min_element(files.begin(), files.end(), nearer)->open();
}

Check check_reached_end(const RunFolder& run) {
  const char* const key = "run.end_density";
  if (run.foreign() == nullptr && run.config().given(key) && run.config().stored_number(key) > 0) {
    const Claim claim{"density reached [g/cm^3]", "The run ends with the step that passes it.",
                      "run.end_density in config.toml"};
    Check check = guarded(claim, [&] {
      const auto& densest = run.history().column("max_density");
      return check_at_least(claim, densest.empty() ? missing : densest.back(),
                            run.config().stored_number(key));
    });
    if (check.passed) return check;
  }
  const Claim claim{"time reached [s]",
                    "The last step lands on the end time, so only round-off may be missing.",
                    "run.end_time in config.toml"};
  return guarded(claim, [&] {
    if (run.foreign_gas() != nullptr) return check_files_reach_end(claim, run);
    const auto& time = run.history().column("time");
    if (time.empty()) return not_evaluated(claim, "history.csv has no rows.");
    const double end = run.config().stored_number(keys::end_time);
    return compare(claim, Comparison::at_least, time.back(), end, round_off * end);
  });
}

Check check_mass_conserved(const RunFolder& run) {
  const Claim claim{"relative drift of total mass",
                    "Fluxes, regridding and accretion only move mass, so only round-off remains.",
                    "Conservation of gas + sinks + what has left the box"};
  return guarded(claim, [&] {
    if (run.foreign_gas() != nullptr) return check_mass_in_files(claim, run);
    std::vector<double> drift = total_mass(run.history());
    const double first = drift.front();
    // Round-off grows with the mass that is handled, which inflow can make far more than the first.
    const double scale = std::max(first, largest_magnitude(run.history().column("boundary_mass")));
    for (double& value : drift) value = (value - first) / scale;
    return check_absolute(claim, largest_magnitude(drift), 0, round_off);
  });
}

std::vector<Check> common_checks(const RunFolder& run) {
  // Without a cloud, gas flows freely through the faces, and no file records how much.
  if (run.foreign_gas() != nullptr && run.foreign_gas()->scales.mass == 0)
    return {check_reached_end(run)};
  return {check_reached_end(run), check_mass_conserved(run)};
}

std::vector<Note> common_notes(const RunFolder& run) {
  if (run.foreign() != nullptr) {
    std::vector<Note> notes = run.foreign()->notes;
    if (const ForeignGas* gas = run.foreign_gas())
      notes.insert(notes.end(), gas->notes.begin(), gas->notes.end());
    return notes;
  }
  Note floors{.name = "mass added by floors / total"};
  try {
    const double total = total_mass(run.history()).front();
    floors.value = run.history().column("floor_mass").back() / total;
    if (floors.value != 0) floors.text = "This counts towards the drift of total mass.";
  } catch (const InputError& error) {
    floors.text = error.what();
  }
  return {floors};
}

}  // namespace infall::verify
