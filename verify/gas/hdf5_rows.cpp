// Each column is a dataset in the file's root. The time may also be one value, or an attribute.
#include <fmt/core.h>

#include <algorithm>

#include "storage/hdf5_file.hpp"
#include "verify/gas/gas_columns.hpp"
#include "verify/gas/hdf5_grid.hpp"
#include "verify/tables/columns.hpp"

namespace infall::verify::reading {
namespace {

using storage::Access;
using storage::Hdf5File;
using storage::Shape;

void require_known_version(const Hdf5File& file, const std::filesystem::path& path) {
  constexpr const char* name = "infall_gas_version";
  if (file.attribute_size("/", name) > 0 && file.read_attribute<double>("/", name, 1).front() != 1)
    refuse_snapshot(path, "its format is not version 1, the one that this program reads");
}

GasColumns find_columns(const Hdf5File& file, const std::vector<std::string>& labels) {
  GasColumns columns;
  const std::vector<std::string> names = gas_column_names(labels);
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto column = std::ranges::find(gas::names, names[i]) - gas::names.begin();
    if (column == gas::column_count) continue;
    std::string unit = unit_in_gas_label(labels[i]);
    for (const char* attribute : {"unit", "units"}) {
      if (file.attribute_size(labels[i], attribute) > 0)
        unit = file.read_text_attribute(labels[i], attribute);
    }
    columns[static_cast<int>(column)] = GasColumn{labels[i], unit};
  }
  return columns;
}

/// Nothing if each row has its own.
std::optional<double> common_time(const Hdf5File& file, const std::optional<GasColumn>& time) {
  if (time) {
    const Shape shape = file.shape(time->label);
    if (shape.empty() || shape == Shape{1}) return file.read<double>(time->label).front();
  } else if (file.attribute_size("/", "time") > 0) {
    return file.read_attribute<double>("/", "time", 1).front();
  }
  return std::nullopt;
}

}  // namespace

RowSource open_hdf5_rows(const std::filesystem::path& path, const GivenUnits& given,
                         const GasUse& use) {
  const auto file = Hdf5File::open(path, Access::serial);
  require_known_version(file, path);
  const std::vector<std::string> labels = file.members();
  GasColumns columns = find_columns(file, labels);
  const std::optional<double> time = common_time(file, columns[gas::time]);
  if (time && !columns[gas::time]) columns[gas::time] = GasColumn{"time", ""};
  if (const auto& density = columns[gas::density];
      use && density && file.shape(density->label).size() > 1) {
    return open_hdf5_grid(path, columns, time.value_or(0), given, *use);
  }
  RowSource source{"HDF5", columns.settle(path.string(), labels, given, use)};
  source.bare = columns.bare();

  std::optional<std::size_t> length;
  for (int c = time ? 1 : 0; c < gas::column_count; ++c) {
    const auto& column = columns[c];
    if (!column) continue;
    const Shape own = file.shape(column->label);
    if (own.size() != 1)
      refuse_snapshot(path, fmt::format("\"{}\" is not a list of numbers", column->label));
    if (length && own.front() != *length) {
      refuse_snapshot(path, fmt::format("\"{}\" has {} values, and the columns before it have {}",
                                        column->label, own.front(), *length));
    }
    length = own.front();
  }
  divide_datasets(source, path, length.value_or(0), [=](std::size_t first, std::size_t count) {
    const auto again = Hdf5File::open(path, Access::serial);
    GasRows rows;
    for (int c = 0; c < gas::column_count; ++c) {
      const auto& column = columns[c];
      if (!column) continue;
      rows[c] = times(column->scale, c == gas::time && time
                                         ? std::vector(count, *time)
                                         : again.read_rows<double>(column->label, first, count));
    }
    return rows;
  });
  return source;
}

}  // namespace infall::verify::reading
