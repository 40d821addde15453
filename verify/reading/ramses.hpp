// The files of a RAMSES output folder.
#pragma once

#include <filesystem>
#include <optional>

namespace infall::verify::reading {

/// From info_NNNNN.txt. Time and box are in code units, and the units in cgs.
struct RamsesInfo {
  double time, box_length, unit_l, unit_d, unit_t;
};

/// Reads the info file beside sink_NNNNN.csv. Throws InputError.
RamsesInfo read_ramses_info(const std::filesystem::path& sink_file);

/// The one sink_NNNNN.csv in the folder; nothing if it has only an info file. Throws InputError.
std::optional<std::filesystem::path> ramses_sink_file(const std::filesystem::path& folder);

}  // namespace infall::verify::reading
