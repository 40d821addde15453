// The sinks of another code's run, from FLASH, RAMSES or Phantom files or from plain tables.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "verify/checks/check.hpp"
#include "verify/tables/sink_history.hpp"

namespace infall::verify {

/// In cgs, for files that record none.
struct GivenUnits {
  std::optional<double> length{}, mass{}, time{};
};

struct ForeignHistory {
  /// "FLASH", "RAMSES", "Phantom", "Gadget" or "Table"; empty if nothing is known of the sinks.
  std::string format;
  /// In cgs and in order of formation. mdot is NaN, like all that the files lack.
  std::vector<SinkTrack> tracks;
  bool has_positions = false, has_velocities = false;
  /// That of the code, where its units imply it.
  std::optional<double> gravitational_constant;
  /// Names a row that is not finite or has a negative mass. Such a history passes no check.
  std::string fault;
  /// How the files were read: columns, units, restarts, and any line that was left out.
  std::vector<Note> notes;
  bool has_spins = false;
};

/// The files may come in any order, and a folder stands for the RAMSES sink files in it. Where a
/// restart has gone back in time, the later rows replace the earlier. Throws InputError.
ForeignHistory read_foreign_history(const std::vector<std::filesystem::path>& files,
                                    const GivenUnits& units);

/// The tracks as a table that reads back to the same bits.
std::string to_csv(const ForeignHistory& history);

}  // namespace infall::verify
