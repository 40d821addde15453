#pragma once

#include <filesystem>
#include <string>

#include "solver/evolve/state.hpp"
#include "solver/io/histories.hpp"

namespace infall::solver {

/// What a checkpoint records of its run, besides the state.
struct Bookmark {
  std::string config;  ///< every parameter, as TOML
  Histories::Lengths history_lengths{};
  int snapshots = 0;  ///< how many have been written
  std::int64_t last_snapshot_step = -1;
  double wall_seconds = 0, cpu_seconds = 0;
};

/// Collective, like the two below.
void write_checkpoint(const std::filesystem::path& path, const State& state,
                      const Bookmark& bookmark);

struct FoundCheckpoint {
  std::filesystem::path path;
  std::string config;
};

/// The newest checkpoint in a folder that passes its checksums and whose histories still exist.
/// Says which newer ones it passed over, and why. Throws InputError if there is none.
FoundCheckpoint newest_whole_checkpoint(const std::filesystem::path& folder);

/// Fills a state whose mesh is still the base grid, on any number of ranks.
Bookmark read_checkpoint(const std::filesystem::path& path, State& state);

}  // namespace infall::solver
