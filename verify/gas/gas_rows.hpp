// Another code's gas as rows of numbers, read a piece at a time. Everything here throws InputError.
#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "verify/gas/gas_reader.hpp"
#include "verify/tables/foreign_history.hpp"

namespace infall::verify::reading {

/// In one file. Memory does not grow with it, but time does, and for text a scratch file too.
inline constexpr std::size_t max_gas_rows = 100'000'000;
inline constexpr std::size_t rows_per_piece = 1 << 17;
/// More particles of that kind in a snapshot are taken to be something else.
inline constexpr std::size_t max_sinks = 10'000;

namespace gas {
/// Those before `pressure` are required.
enum Column {
  time,
  x,
  y,
  z,
  mass,
  density,
  vx,
  vy,
  vz,
  pressure,
  smoothing_length,
  potential,
  bx,
  by,
  bz,
  column_count
};
inline constexpr std::array<const char*, column_count> names{"time",
                                                             "x",
                                                             "y",
                                                             "z",
                                                             "mass",
                                                             "density",
                                                             "vx",
                                                             "vy",
                                                             "vz",
                                                             "pressure",
                                                             "smoothing_length",
                                                             "potential",
                                                             "bx",
                                                             "by",
                                                             "bz"};
}  // namespace gas

/// In cgs. A column that the file lacks is empty.
using GasRows = std::array<std::vector<double>, gas::column_count>;

/// Gas that a run is to start from needs no time and no masses, and may be a grid of HDF5 arrays.
struct StartingGas {
  bool z_is_first = false;  ///< among such an array's indices
  double cell_size = 0;     ///< for such a grid without coordinates
};
/// None for gas that is to be graded.
using GasUse = std::optional<StartingGas>;

/// The columns for which a file states no unit, by their index in gas::names.
struct BareColumns {
  std::vector<int> columns{};
  bool beside_other_units = false;  ///< It states one that is not cgs for another column.
};

/// For a format that records no units.
inline BareColumns all_bare() { return {{gas::x, gas::density, gas::vx, gas::pressure}}; }

struct RowSource {
  std::string format;
  std::string units;  ///< how the columns were read, for the user
  std::size_t pieces = 0;
  std::function<GasRows(std::size_t piece)> read{};
  /// As in "gas.csv, line 12".
  std::function<std::string(std::size_t piece, std::size_t row)> place{};
  /// What the file states besides; the box is empty if it states none.
  GasReader::Contents contents{};
  std::size_t files_in_snapshot = 0;  ///< 0 if it does not say
  BareColumns bare{};
};

RowSource open_text_rows(const std::filesystem::path& path, const GivenUnits& given,
                         const GasUse& use);
/// A dataset for each column.
RowSource open_hdf5_rows(const std::filesystem::path& path, const GivenUnits& given,
                         const GasUse& use);
/// As Gadget, GIZMO, Arepo and SWIFT write it.
RowSource open_gadget_rows(const std::filesystem::path& path, const GivenUnits& given);

/// Gives a source its pieces and places, for datasets of this many rows. `read` is given the first
/// row and their number.
void divide_datasets(RowSource& source, const std::filesystem::path& path, std::size_t rows,
                     const std::function<GasRows(std::size_t, std::size_t)>& read);
void require_few_rows(const std::filesystem::path& path, std::size_t rows);

/// Names the first value that is not finite, or should be positive and is not.
void require_sound_values(const RowSource& source, std::size_t piece, const GasRows& rows);
/// Its size is 0 if the rows have no masses.
Cell cell_at(const GasRows& rows, std::size_t row);

/// Checks every value, and gives a reader for each time in the file.
std::vector<std::shared_ptr<const GasReader>> readers_of(const RowSource& source);

}  // namespace infall::verify::reading
