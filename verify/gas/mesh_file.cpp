#include "verify/gas/mesh_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "common/constants.hpp"
#include "storage/hdf5_file.hpp"
#include "verify/gas/gas_columns.hpp"

namespace infall::verify::reading {
namespace {

namespace fs = std::filesystem;
using storage::Access;
using storage::Hdf5File;
using storage::Shape;

constexpr std::array field_names = {"dens", "velx", "vely", "velz", "pres",
                                    "gpot", "magx", "magy", "magz"};
constexpr std::array field_columns = {gas::density,   gas::vx, gas::vy, gas::vz, gas::pressure,
                                      gas::potential, gas::bx, gas::by, gas::bz};
constexpr const char* version_name = "infall snapshot version";
constexpr std::size_t required_fields = 4, first_magnetic = 6;
constexpr std::size_t cells_per_read = 1 << 16;

void require_shape(const Hdf5File& file, const fs::path& path, const char* name,
                   const Shape& shape) {
  if (file.shape(name) != shape)
    refuse_snapshot(path, fmt::format("\"{}\" has the wrong shape", name));
}

/// A file from FLASH itself has no such version.
void require_known_version(const Hdf5File& file, const fs::path& path) {
  if (file.has(version_name) && file.read<std::int32_t>(version_name) != std::vector{1})
    refuse_snapshot(path, "its format is not version 1, the one that this program reads");
}

double list_entry(const Hdf5File& file, const fs::path& path, const char* list,
                  const std::string& name) {
  const auto entries = file.read_list<double>(list);
  const auto entry = entries.find(name);
  if (entry == entries.end() || !std::isfinite(entry->second)) {
    refuse_snapshot(path, fmt::format("\"{}\" has no finite {}", list, name));
  }
  return entry->second;
}

std::vector<SnapshotSink> read_sinks(const Hdf5File& file, const fs::path& path,
                                     const CodeUnits& units) {
  if (!file.has("tracer particles")) return {};
  if (!file.has(version_name)) {
    // FLASH's tracers have no mass, and its dark matter has too many particles.
    const Shape shape = file.shape("tracer particles");
    if (shape.empty() || shape[0] > max_sinks ||
        (file.has("particle names") &&
         std::ranges::count(file.read_strings("particle names"), "mass") == 0))
      return {};
  }
  const auto values = file.read<double>("tracer particles");
  if (values.empty()) return {};
  const auto names = file.read_strings("particle names");
  if (names.empty()) refuse_snapshot(path, "its particles' columns have no names");
  std::vector<SnapshotSink> sinks(values.size() / names.size());
  require_shape(file, path, "tracer particles", {sinks.size(), names.size()});

  for (std::size_t i = 0; i < sinks.size(); ++i) {
    const auto value = [&](const char* name) {
      const auto column = std::find(names.begin(), names.end(), name);
      if (column == names.end())
        refuse_snapshot(path, fmt::format("its particles have no {}", name));
      return values[i * names.size() + (column - names.begin())];
    };
    if (!(std::abs(value("tag")) <= 0x1p53))
      refuse_snapshot(path, "a particle's tag is out of range");
    sinks[i] = {static_cast<std::int64_t>(value("tag")), units.mass * value("mass"),
                units.length * Vec3{value("posx"), value("posy"), value("posz")},
                units.of(gas::vx) * Vec3{value("velx"), value("vely"), value("velz")}};
    for (int axis = 0; axis < 3; ++axis) {
      const char* name = std::array{"x_ang", "y_ang", "z_ang"}[axis];
      if (std::ranges::count(names, name) > 0)
        sinks[i].spin[axis] = units.mass * units.length * units.of(gas::vx) * value(name);
    }
  }
  if (!file.has(version_name))
    std::erase_if(sinks, [](const SnapshotSink& sink) { return sink.mass == 0; });
  std::sort(sinks.begin(), sinks.end(), [](const auto& a, const auto& b) { return a.id < b.id; });
  return sinks;
}

/// A plot file's bounds have seven digits, too few for the width of a deep block. This puts them
/// back on the lattice of their level.
void restore_bounds(std::vector<double>& bounds, const Box& box) {
  for (int axis = 0; axis < 3; ++axis) {
    const double side = box.high[axis] - box.low[axis];
    double widest = 0;
    for (std::size_t at = std::size_t{2} * axis; at < bounds.size(); at += 6)
      widest = std::max(widest, bounds[at + 1] - bounds[at]);
    widest = side / std::round(side / widest);
    for (std::size_t at = std::size_t{2} * axis; at < bounds.size(); at += 6) {
      const double width =
          widest / std::exp2(std::round(std::log2(widest / (bounds[at + 1] - bounds[at]))));
      bounds[at] = box.low[axis] + width * std::round((bounds[at] - box.low[axis]) / width);
      bounds[at + 1] = bounds[at] + width;
    }
  }
}

class MeshFile final : public GasReader {
 public:
  MeshFile(fs::path path, const CodeUnits& units);

  const Contents& contents() const override { return contents_; }
  double finest_cell_size() const override {
    return std::ranges::min(leaves_, {}, &Leaf::cell_size).cell_size;
  }
  void for_each_cell(const std::optional<Box>& region,
                     const std::function<void(const Cell&)>& visit) const override;

 private:
  struct Leaf {
    std::size_t row;  ///< In the file's datasets.
    Box box;
    double cell_size;
  };

  fs::path path_;
  Contents contents_;
  std::array<std::size_t, 3> block_cells_{};         ///< Along x, y and z.
  std::array<double, field_names.size()> scales_{};  ///< To cgs.
  std::vector<Leaf> leaves_;
};

MeshFile::MeshFile(fs::path path, const CodeUnits& units) : path_(std::move(path)) {
  const auto file = Hdf5File::open(path_, Access::serial);
  require_known_version(file, path_);
  contents_.time = units.time * list_entry(file, path_, "real scalars", "time");
  constexpr const char* word_list = "string runtime parameters";
  std::map<std::string, std::string> words;
  if (file.has(word_list)) words = file.read_list<std::string>(word_list);
  for (int axis = 0; axis < 3; ++axis) {
    const std::string name(1, "xyz"[axis]);
    contents_.box.low[axis] =
        units.length * list_entry(file, path_, "real runtime parameters", name + "min");
    contents_.box.high[axis] =
        units.length * list_entry(file, path_, "real runtime parameters", name + "max");
    if (words[name + "l_boundary_type"] == "periodic")
      contents_.periods[axis] = contents_.box.high[axis] - contents_.box.low[axis];
  }
  contents_.sinks = read_sinks(file, path_, units);
  for (std::size_t f = 0; f < scales_.size(); ++f) {
    // Unless told otherwise, FLASH leaves the 4π out of the field's energy.
    scales_[f] = f < first_magnetic || words["unitsystem"] != "none"
                     ? units.of(field_columns[f])
                     : std::sqrt(4 * constants::pi * units.of(gas::pressure));
  }

  const Shape shape = file.shape("dens");
  if (shape.size() != 4 || std::count(shape.begin(), shape.end(), 0U) > 0) {
    refuse_snapshot(path_, "\"dens\" is not a list of three-dimensional blocks");
  }
  block_cells_ = {shape[3], shape[2], shape[1]};
  contents_.has_magnetic_field =
      std::any_of(field_names.begin() + first_magnetic, field_names.end(),
                  [&](const char* name) { return file.has(name); });
  for (std::size_t i = 0; i < field_names.size(); ++i) {
    if (i < required_fields || file.has(field_names[i]) ||
        (i >= first_magnetic && contents_.has_magnetic_field)) {
      require_shape(file, path_, field_names[i], shape);
    }
  }
  require_shape(file, path_, "node type", {shape[0]});
  require_shape(file, path_, "bounding box", {shape[0], 3, 2});

  const auto node_type = file.read<std::int32_t>("node type");
  auto bounds = times(units.length, file.read<double>("bounding box"));
  if (!file.has(version_name)) restore_bounds(bounds, contents_.box);
  double filled = 0;  // The leaves' share of the box.
  for (std::size_t row = 0; row < shape[0]; ++row) {
    if (node_type[row] != 1) continue;
    const double* b = &bounds[6 * row];
    const Leaf leaf{row, {{b[0], b[2], b[4]}, {b[1], b[3], b[5]}}, (b[1] - b[0]) / block_cells_[0]};
    double share = 1;
    for (int axis = 0; axis < 3; ++axis) {
      const double width = leaf.box.high[axis] - leaf.box.low[axis];
      if (!(std::abs(width / block_cells_[axis] - leaf.cell_size) < 1e-6 * leaf.cell_size)) {
        refuse_snapshot(path_, fmt::format("the cells of block {} are not cubes", row + 1));
      }
      share *= width / (contents_.box.high[axis] - contents_.box.low[axis]);
    }
    filled += share;
    leaves_.push_back(leaf);
  }
  if (!(std::abs(filled - 1) < 1e-9)) {
    refuse_snapshot(path_,
                    fmt::format("its leaves fill {} of the box, not all of it once", filled));
  }
}

void MeshFile::for_each_cell(const std::optional<Box>& region,
                             const std::function<void(const Cell&)>& visit) const {
  const auto file = Hdf5File::open(path_, Access::serial);
  const auto [nx, ny, nz] = block_cells_;
  const std::size_t cells = nx * ny * nz;
  const std::size_t rows_per_read = std::max<std::size_t>(1, cells_per_read / cells);

  std::array<std::vector<double>, field_names.size()> fields;
  std::size_t first_row = 0, end_row = 0;  // The rows now in `fields`.
  for (const Leaf& leaf : leaves_) {
    if (region && !overlap(leaf.box, *region)) continue;
    if (leaf.row >= end_row) {
      first_row = leaf.row;
      end_row = std::min(first_row + rows_per_read, leaves_.back().row + 1);
      const std::size_t rows = end_row - first_row;
      for (std::size_t f = 0; f < fields.size(); ++f) {
        fields[f] = f < required_fields || file.has(field_names[f])
                        ? times(scales_[f], file.read_rows<double>(field_names[f], first_row, rows))
                        : std::vector<double>(rows * cells, f < first_magnetic ? missing : 0);
        if (fields[f].size() != rows * cells)
          refuse_snapshot(path_, "it changed while it was being read");
      }
    }
    std::size_t n = (leaf.row - first_row) * cells;
    for (std::size_t k = 0; k < nz; ++k) {
      for (std::size_t j = 0; j < ny; ++j) {
        for (std::size_t i = 0; i < nx; ++i, ++n) {
          visit({leaf.box.low + leaf.cell_size * Vec3{i + 0.5, j + 0.5, k + 0.5},
                 leaf.cell_size,
                 fields[0][n],
                 {fields[1][n], fields[2][n], fields[3][n]},
                 fields[4][n],
                 fields[5][n],
                 {fields[6][n], fields[7][n], fields[8][n]}});
        }
      }
    }
  }
}

}  // namespace

std::shared_ptr<const GasReader> open_mesh_file(const fs::path& path) {
  return std::make_shared<MeshFile>(path, CodeUnits(GivenUnits{}));
}

std::shared_ptr<const GasReader> open_foreign_mesh_file(const fs::path& path,
                                                        const CodeUnits& units) {
  double cells = 1;
  for (const std::size_t length : Hdf5File::open(path, Access::serial).shape("dens"))
    cells *= static_cast<double>(length);
  require_few_rows(path, static_cast<std::size_t>(std::min(cells, 1e18)));
  return std::make_shared<MeshFile>(path, units);
}

}  // namespace infall::verify::reading
