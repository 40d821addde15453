// What the labels of a table of sinks or gas mean: the quantity, and perhaps its unit.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/units.hpp"

namespace infall::verify::reading {

/// For TableRules::names: time, id, mass, x, y, z, vx, vy, vz and spin_x to spin_z, under any of
/// their usual labels. A header has time and mass or, as in RAMSES, id and msink.
std::vector<std::string> sink_column_names(const std::vector<std::string>& labels);

/// Likewise those of gas::names. A header has three or more of them.
std::vector<std::string> gas_column_names(const std::vector<std::string>& labels);

/// Of one of those names.
Dimension dimension_of(std::string_view name);
Dimension gas_dimension_of(std::string_view name);

/// "yr" for "Time [yr]", "t (yr)", "time_yr" or "time / yr"; empty if the label states none.
std::string unit_in_label(std::string_view label);
std::string unit_in_gas_label(std::string_view label);

/// The cgs value of "Msun", "[km/s]", "AU/yr" or "1e3 yr"; nothing if it is no such unit.
std::optional<double> unit_value(std::string_view unit, Dimension dimension);

}  // namespace infall::verify::reading
