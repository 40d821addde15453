// Tells the format of a file of any code's gas. Throws InputError.
#pragma once

#include "verify/gas/gas_rows.hpp"

namespace infall::verify::reading {

struct GasFile {
  /// If there is a `whole`, these have no pieces, and only tell the format and its units.
  RowSource rows;
  /// For a format that has a reader of its own.
  std::shared_ptr<const GasReader> whole{};
  /// Infall wrote it as a snapshot or an export in HDF5, and so it is in cgs.
  bool is_ours = false;
};

/// `given` serves for files that record no units.
GasFile open_gas_file(const std::filesystem::path& path, const GivenUnits& given,
                      const GasUse& use);

}  // namespace infall::verify::reading
