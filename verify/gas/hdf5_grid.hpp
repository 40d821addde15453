// A uniform grid in HDF5, with a three-dimensional array for each column. The coordinates are such
// arrays too, or a list of centres or edges for each axis, or absent.
#pragma once

#include "verify/gas/gas_columns.hpp"

namespace infall::verify::reading {

/// `columns` are those that the file has, and `time` is as it stands there.
RowSource open_hdf5_grid(const std::filesystem::path& path, GasColumns columns, double time,
                         const GivenUnits& given, const StartingGas& layout);

}  // namespace infall::verify::reading
