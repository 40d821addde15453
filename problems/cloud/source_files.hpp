// Which files a run starts from. Everything here throws InputError.
#pragma once

#include <memory>

#include "common/parameters.hpp"
#include "problems/cloud/gas_source.hpp"

namespace infall::problems::cloud {

/// The keys that say what to read, and how.
struct SourceKeys {
  /// Declares and reads them.
  explicit SourceKeys(Parameters& parameters);

  std::filesystem::path gas_file, sink_file;
  verify::GivenUnits units;
  verify::reading::StartingGas layout;
  int sample_cells;
};

struct Source {
  std::shared_ptr<GasSource> gas;
  std::vector<solver::Sink> sinks{};  ///< about the gas's origin
  /// Of the run of ours that wrote the gas, if it lies beside that; otherwise empty.
  std::filesystem::path config_file{};
  Settings config{};
  bool is_export = false;
};

/// A folder stands for the export in it, or for its run's last snapshot. Without a file there is a
/// built-in sample.
Source open_source(const SourceKeys& keys, bool for_sph);

}  // namespace infall::problems::cloud
