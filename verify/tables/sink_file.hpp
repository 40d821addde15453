// One file of another code's sink history, as rows in cgs.
#pragma once

#include <cstdint>

#include "verify/tables/foreign_history.hpp"

namespace infall::verify::reading {

struct SinkRow {
  std::int64_t id = 1;
  double time = 0, mass = 0;
  Vec3 position, velocity, spin{missing, missing, missing};
  std::size_t line = 0;
  bool follows_header = false;
};

struct SinkFile {
  std::string path, format;
  std::vector<SinkRow> rows;
  bool has_ids = false, has_positions = false, has_velocities = false, has_spins = false;
  std::optional<double> gravitational_constant;
  std::string reading;  ///< the columns that were used, and their units
  std::vector<std::string> remarks;

  std::string place(const SinkRow& row) const;
};

/// Tells the format by the header. Throws InputError.
SinkFile read_sink_file(std::filesystem::path path, const GivenUnits& given);

}  // namespace infall::verify::reading
