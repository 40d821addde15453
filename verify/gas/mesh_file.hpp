// Blocks of cells, in FLASH's HDF5 layout.
#pragma once

#include "verify/gas/gas_reader.hpp"

namespace infall::verify::reading {

std::shared_ptr<const GasReader> open_mesh_file(const std::filesystem::path& path);

struct CodeUnits;
/// As FLASH itself writes them: perhaps in single precision, and with particles that are no sinks.
std::shared_ptr<const GasReader> open_foreign_mesh_file(const std::filesystem::path& path,
                                                        const CodeUnits& units);

}  // namespace infall::verify::reading
