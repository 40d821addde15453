// Gadget's HDF5 layout, with the names and the places for units that its relatives use.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "storage/hdf5_file.hpp"
#include "verify/gas/gas_columns.hpp"

namespace infall::verify::reading {
namespace {

using storage::Access;
using storage::Hdf5File;
using storage::Shape;

constexpr const char* swift_length = "Unit length in cgs (U_L)";

class GadgetFile {
 public:
  explicit GadgetFile(std::filesystem::path path)
      : path_(std::move(path)), file_(Hdf5File::open(path_, Access::serial)) {}

  /// Empty if there is no such attribute.
  std::vector<double> numbers(const char* group, const char* name) const {
    const std::size_t count = file_.attribute_size(group, name);
    return count == 0 ? std::vector<double>() : file_.read_attribute<double>(group, name, count);
  }

  std::optional<double> number(const char* group, const char* name) const {
    const std::vector<double> all = numbers(group, name);
    return all.empty() ? std::nullopt : std::optional(all.front());
  }

  bool is_swift() const { return number("Units", swift_length).has_value(); }

  /// Those that the file records, or else those given.
  CodeUnits units(const GivenUnits& given) const {
    if (is_swift()) {
      return checked({number("Units", swift_length), number("Units", "Unit mass in cgs (U_M)"),
                      number("Units", "Unit time in cgs (U_t)")});
    }
    constexpr std::array<std::array<const char*, 3>, 2> spellings{
        {{"UnitLength_in_cm", "UnitMass_in_g", "UnitVelocity_in_cm_per_s"},
         {"UnitLength_In_CGS", "UnitMass_In_CGS", "UnitVelocity_In_CGS"}}};
    for (const char* group : {"Header", "Parameters", "Units"}) {
      for (const auto& names : spellings) {
        const auto length = number(group, names[0]), speed = number(group, names[2]);
        if (length && speed) return checked({length, number(group, names[1]), *length / *speed});
      }
    }
    return CodeUnits(given);
  }

  /// The first of these names that particles of this type have; empty if none, unless required.
  std::string find(int type, std::initializer_list<const char*> names, bool is_required) const {
    for (const char* name : names) {
      if (std::string whole = fmt::format("PartType{}/{}", type, name); file_.has(whole))
        return whole;
    }
    if (is_required)
      refuse_snapshot(path_, fmt::format("it has no PartType{}/{}", type, *names.begin()));
    return "";
  }

  std::size_t count(int type) const {
    if (!file_.has(fmt::format("PartType{}", type))) return 0;
    const Shape shape = file_.shape(find(type, {"Coordinates"}, true));
    return shape.empty() ? 0 : shape.front();
  }

  /// `width` values for each of `count` particles from `first`.
  std::vector<double> read(const std::string& name, std::size_t width, std::size_t first,
                           std::size_t count) const {
    std::vector<double> values = file_.read_rows<double>(name, first, count);
    if (values.size() != width * count)
      refuse_snapshot(path_, fmt::format("\"{}\" has not {} values a particle", name, width));
    return values;
  }

  std::vector<double> masses(int type, std::size_t first, std::size_t count) const {
    const std::vector<double> table = numbers("Header", "MassTable");
    const double fixed = type < std::ssize(table) ? table[type] : 0;
    const std::string name = find(type, {"Masses", "Mass"}, fixed == 0);
    return name.empty() ? std::vector(count, fixed) : read(name, 1, first, count);
  }

  std::vector<double> velocities(int type, std::size_t first, std::size_t count) const {
    return read(find(type, {"Velocities", "Velocity"}, true), 3, first, count);
  }

  std::vector<SnapshotSink> sinks(const CodeUnits& units) const;
  GasRows gas(const CodeUnits& units, double time, std::size_t first, std::size_t count) const;

 private:
  CodeUnits checked(const GivenUnits& recorded) const {
    const CodeUnits units(recorded);
    if (!recorded.mass || !recorded.time ||
        !std::isfinite(units.length + units.mass + units.time) ||
        std::min({units.length, units.mass, units.time}) <= 0)
      refuse_snapshot(path_, "the units that it records are incomplete, or not positive");
    return units;
  }

  std::filesystem::path path_;
  Hdf5File file_;
};

Vec3 row_of(const std::vector<double>& values, std::size_t row) {
  return {values[3 * row], values[3 * row + 1], values[3 * row + 2]};
}

std::vector<SnapshotSink> GadgetFile::sinks(const CodeUnits& units) const {
  const int type = is_swift() ? 3 : 5;
  const std::size_t n = count(type);
  if (n == 0 || n > max_sinks) return {};
  const auto ids = file_.read_rows<std::int64_t>(find(type, {"ParticleIDs"}, true), 0, n);
  const auto mass = masses(type, 0, n), velocity = velocities(type, 0, n);
  const auto position = read(find(type, {"Coordinates"}, true), 3, 0, n);
  std::vector<SnapshotSink> all(std::min(n, ids.size()));
  for (std::size_t i = 0; i < all.size(); ++i) {
    all[i] = {ids[i], units.mass * mass[i], units.length * row_of(position, i),
              units.of(gas::vx) * row_of(velocity, i)};
  }
  return all;
}

GasRows GadgetFile::gas(const CodeUnits& units, double time, std::size_t first,
                        std::size_t count) const {
  GasRows rows;
  rows[gas::time].assign(count, time);
  rows[gas::mass] = masses(0, first, count);
  const auto position = read(find(0, {"Coordinates"}, true), 3, first, count);
  const auto velocity = velocities(0, first, count);
  for (std::size_t i = 0; i < 3 * count; ++i) {
    rows[gas::x + i % 3].push_back(position[i]);
    rows[gas::vx + i % 3].push_back(velocity[i]);
  }
  const auto add = [&](gas::Column column, std::initializer_list<const char*> names, double scale) {
    if (const std::string name = find(0, names, column == gas::density); !name.empty())
      rows[column] = times(scale, read(name, 1, first, count));
  };
  add(gas::density, {"Density", "Densities"}, 1);
  add(gas::pressure, {"Pressure", "Pressures"}, 1);
  // Gadget's length is the kernel's whole reach. SWIFT's reaches 1.83 times as far, if cubic.
  add(gas::smoothing_length, {"SmoothingLength", "SmoothingLengths"}, is_swift() ? 0.913 : 0.5);
  for (int c = 0; c < gas::column_count; ++c)
    rows[c] = times(units.of(static_cast<gas::Column>(c)), std::move(rows[c]));
  return rows;
}

}  // namespace

RowSource open_gadget_rows(const std::filesystem::path& path, const GivenUnits& given) {
  const GadgetFile file(path);
  const CodeUnits units = file.units(given);
  const double time = file.number("Header", "Time").value_or(missing);
  if (!std::isfinite(time)) refuse_snapshot(path, "its Header has no finite Time");

  RowSource source{"Gadget", units.text()};
  if (std::isnan(file.units({.length = missing}).length)) source.bare = all_bare();
  source.contents.time = units.time * time;
  source.contents.sinks = file.sinks(units);
  if (const std::vector<double> sides = file.numbers("Header", "BoxSize"); !sides.empty()) {
    for (int axis = 0; axis < 3; ++axis)
      source.contents.box.high[axis] = units.length * sides[axis % sides.size()];
  }
  const double files = file.number("Header", "NumFilesPerSnapshot").value_or(1);
  source.files_in_snapshot = files > 1 && files < 1e9 ? static_cast<std::size_t>(files) : 1;
  divide_datasets(source, path, file.count(0), [=](std::size_t first, std::size_t count) {
    return GadgetFile(path).gas(units, time, first, count);
  });
  return source;
}

}  // namespace infall::verify::reading
