#include "verify/gas/hdf5_grid.hpp"

#include <fmt/core.h>

#include "common/text.hpp"
#include "storage/hdf5_file.hpp"

namespace infall::verify::reading {
namespace {

namespace fs = std::filesystem;
using storage::Access;
using storage::Hdf5File;
using storage::Shape;

std::string text_of(const Shape& shape) {
  std::vector<std::string> lengths;
  for (const std::size_t length : shape) lengths.push_back(std::to_string(length));
  return fmt::format("({})", join(lengths, ", "));
}

/// The cells' centres along one index of the arrays.
struct Axis {
  int index = 0;
  std::vector<double> centres{};  ///< none if the coordinate is an array like the others
};

Axis read_axis(const Hdf5File& file, const fs::path& path, const GasColumn& column,
               const Shape& shape, int index) {
  const Shape own = file.shape(column.label);
  if (own == shape) return {};
  const std::size_t cells = shape[index];
  if (own != Shape{cells} && own != Shape{cells + 1}) {
    throw InputError(fmt::format(
        "{}: \"{}\" has the shape {}, and the density has {}. It must have that too, or list the "
        "{} centres or {} edges along index {}. If the indices are in the other order, set "
        "problem.axis_order.",
        path.string(), column.label, text_of(own), text_of(shape), cells, cells + 1, index));
  }
  Axis axis{index, times(column.scale, file.read<double>(column.label))};
  for (std::size_t i = 0; i < cells && own[0] > cells; ++i)
    axis.centres[i] = 0.5 * (axis.centres[i] + axis.centres[i + 1]);
  return axis;
}

Axis even_axis(double cell_size, const Shape& shape, int index) {
  Axis axis{index, std::vector<double>(shape[index])};
  for (std::size_t i = 0; i < shape[index]; ++i)
    axis.centres[i] = cell_size * (i + 0.5 - 0.5 * shape[index]);
  return axis;
}

std::vector<double> coordinates(const Axis& axis, const Shape& shape, std::size_t first,
                                std::size_t planes) {
  std::vector<double> values;
  values.reserve(planes * shape[1] * shape[2]);
  std::array<std::size_t, 3> at{};
  for (at[0] = first; at[0] < first + planes; ++at[0]) {
    for (at[1] = 0; at[1] < shape[1]; ++at[1]) {
      for (at[2] = 0; at[2] < shape[2]; ++at[2]) values.push_back(axis.centres[at[axis.index]]);
    }
  }
  return values;
}

bool is_coordinate(int column) { return column >= gas::x && column <= gas::z; }

Shape common_shape(const Hdf5File& file, const fs::path& path, const GasColumns& columns) {
  const std::string& density = columns[gas::density]->label;
  Shape shape = file.shape(density);
  if (shape.size() != 3 || std::ranges::count(shape, 0U) > 0) {
    throw InputError(
        fmt::format("{}: \"{}\" has the shape {}, and must be a list or a three-dimensional array.",
                    path.string(), density, text_of(shape)));
  }
  for (int c = gas::mass; c < gas::column_count; ++c) {
    const auto& column = columns[c];
    if (!column || file.shape(column->label) == shape) continue;
    throw InputError(fmt::format(
        "{}: \"{}\" has the shape {}, but \"{}\" has {}. Give every quantity at the cells' "
        "centres.",
        path.string(), column->label, text_of(file.shape(column->label)), density, text_of(shape)));
  }
  require_few_rows(path,
                   static_cast<std::size_t>(std::min(1e18, 1.0 * shape[0] * shape[1] * shape[2])));
  return shape;
}

}  // namespace

RowSource open_hdf5_grid(const fs::path& path, GasColumns columns, double time,
                         const GivenUnits& given, const StartingGas& layout) {
  const auto file = Hdf5File::open(path, Access::serial);
  const Shape shape = common_shape(file, path, columns);
  const bool has_coordinates = columns[gas::x] || columns[gas::y] || columns[gas::z];
  if (!has_coordinates && layout.cell_size == 0) {
    throw InputError(fmt::format(
        "{} has no datasets x, y and z, so the size of its {} cells is unknown. Add them, or give "
        "problem.cell_size.",
        path.string(), text_of(shape)));
  }
  for (int a = 0; a < 3 && !has_coordinates; ++a) columns[gas::x + a] = GasColumn{"", "cm"};
  RowSource source{"HDF5", columns.settle(path.string(), file.members(), given, layout)};
  source.bare = columns.bare();
  if (const auto& column = columns[gas::time]) source.contents.time = time * column->scale;

  std::array<Axis, 3> axes;
  for (int a = 0; a < 3; ++a) {
    const int index = layout.z_is_first ? 2 - a : a;
    axes[a] = has_coordinates
                  ? read_axis(file, path, columns[gas::x + a].value_or(GasColumn{}), shape, index)
                  : even_axis(layout.cell_size, shape, index);
  }
  if (!axes[0].centres.empty())
    source.format += layout.z_is_first ? " arrays [z, y, x]" : " arrays [x, y, z]";

  const std::size_t plane = shape[1] * shape[2];
  const std::size_t planes = std::max<std::size_t>(1, rows_per_piece / plane);
  source.pieces = (shape[0] + planes - 1) / planes;
  source.read = [=](std::size_t piece) {
    const auto again = Hdf5File::open(path, Access::serial);
    const std::size_t first = piece * planes, count = std::min(planes, shape[0] - first);
    GasRows rows;
    for (int c = gas::x; c < gas::column_count; ++c) {
      const auto& column = columns[c];
      if (!column) continue;
      rows[c] = is_coordinate(c) && !axes[c - gas::x].centres.empty()
                    ? coordinates(axes[c - gas::x], shape, first, count)
                    : times(column->scale, again.read_rows<double>(column->label, first, count));
      if (rows[c].size() != count * plane)
        refuse_snapshot(path, "it changed while it was being read");
    }
    return rows;
  };
  source.place = [=](std::size_t piece, std::size_t row) {
    return fmt::format("{}, index [{}, {}, {}]", path.string(), piece * planes + row / plane,
                       row % plane / shape[2], row % shape[2]);
  };
  return source;
}

}  // namespace infall::verify::reading
