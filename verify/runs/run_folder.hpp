// The files of a finished run, and the checks that every run gets.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <vector>

#include "common/keys.hpp"
#include "common/parameters.hpp"
#include "verify/checks/check.hpp"
#include "verify/gas/snapshot.hpp"
#include "verify/tables/foreign_history.hpp"
#include "verify/tables/table.hpp"

namespace infall::verify {

struct SnapshotFile {
  std::filesystem::path path;
  double time = 0;
  /// Only of another code's gas, where a file may hold several times, or a part of one.
  std::optional<Snapshot> opened{};

  Snapshot open() const { return opened ? *opened : Snapshot(path); }
};

/// The size of a problem in cgs, by which other codes' files are judged. Zero where there is none.
struct ProblemScales {
  double length = 0;   ///< of the cloud, or of the region that the checks look at
  double mass = 0;     ///< of the cloud
  double density = 0;  ///< its mean, or that of the gas far away
  double time = 0;     ///< that a run must reach
  double speed = 0;    ///< that the gas soon reaches
};

struct ForeignGas;

using infall::uses_sph;

/// Reads each file when it is first asked for, and throws InputError then if it cannot. Not for
/// use from several threads.
class RunFolder {
 public:
  /// Reads config.toml only.
  explicit RunFolder(std::filesystem::path folder);
  /// Another code's run, so that the same checks can grade it. `folder` is for the results. Without
  /// `gas`, history() and snapshots() throw Unsupported; with it, the history has a row for each
  /// snapshot.
  RunFolder(std::filesystem::path folder, Parameters config, ForeignHistory sinks, std::string code,
            std::shared_ptr<const ForeignGas> gas = nullptr);

  /// Null for a run of ours.
  const ForeignHistory* foreign() const { return foreign_ ? &*foreign_ : nullptr; }
  /// Null too if only its sinks are known.
  const ForeignGas* foreign_gas() const { return gas_.get(); }
  /// What made the run, for legends.
  const std::string& code() const { return code_; }

  const std::filesystem::path& path() const { return path_; }
  /// Use its stored_ functions, or copy it and declare keys on the copy.
  const Parameters& config() const { return config_; }
  bool uses_sph() const;
  /// As the parameters have them, whether or not the run refined that far, or had a mesh at all.
  /// Another code's are those of its gas.
  double base_cell_size() const;
  double finest_cell_size() const;

  const Table& history() const;
  const std::vector<SinkTrack>& sinks() const;
  /// The nth to have formed, from 0. Throws if fewer did.
  const SinkTrack& sink(std::size_t n) const;
  /// In order of number.
  const std::vector<SnapshotFile>& snapshots() const;
  /// Throws if there is none. The caller must judge whether its time is near enough.
  Snapshot snapshot_nearest(double time) const;

 private:
  std::filesystem::path path_;
  Parameters config_;
  std::optional<ForeignHistory> foreign_;
  std::shared_ptr<const ForeignGas> gas_;
  std::string code_ = "Infall";
  mutable std::optional<Table> history_;
  mutable std::optional<std::vector<SinkTrack>> sinks_;
  mutable std::optional<std::vector<SnapshotFile>> snapshots_;
};

/// The last time in history.csv is run.end_time, unless the gas has reached run.end_density.
Check check_reached_end(const RunFolder& run);

/// gas_mass + sink_mass + boundary_mass stays within 1e-12 of its first value in every row, or of
/// the largest boundary_mass if that is more. Mass that a floor added counts as an error.
Check check_mass_conserved(const RunFolder& run);

/// Both of the above. An unreadable file fails them instead of throwing.
std::vector<Check> common_checks(const RunFolder& run);

/// The mass that floors added, as a fraction of the first total; for another code's run, how
/// its files were read. Never throws InputError either.
std::vector<Note> common_notes(const RunFolder& run);

}  // namespace infall::verify
