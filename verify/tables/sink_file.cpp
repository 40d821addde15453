#include "verify/tables/sink_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/constants.hpp"
#include "common/error.hpp"
#include "common/text.hpp"
#include "verify/tables/cells.hpp"
#include "verify/tables/columns.hpp"
#include "verify/tables/ecsv.hpp"
#include "verify/tables/header.hpp"
#include "verify/tables/ramses.hpp"
#include "verify/tables/table.hpp"

namespace infall::verify::reading {
namespace {

namespace fs = std::filesystem;
using constants::G;

std::string format_of(const Table& table) {
  if (!table.has("time")) return "RAMSES";
  for (const std::string& label : table.labels()) {
    const std::string name = lower_case(without_number(label));
    if (name == "part_tag") return "FLASH";
    // Phantom's brackets hold the number and the name.
    if (name == "nptmass" || (name == "time" && label.ends_with(']'))) return "Phantom";
  }
  return "Table";
}

/// For a code in which G = 1, any two units give the third.
GivenUnits units_with_unit_g(GivenUnits u, SinkFile& file) {
  if (u.length.has_value() + u.mass.has_value() + u.time.has_value() < 2) {
    throw InputError(fmt::format(
        "{} is a {} file, in which G = 1, and records no units. Give those of the run, as in "
        "--length-unit \"1 AU\" --mass-unit \"1 Msun\".",
        file.path, file.format));
  }
  if (!u.length) u.length = std::cbrt(G * *u.mass * *u.time * *u.time);
  if (!u.mass) u.mass = std::pow(*u.length, 3) / (G * *u.time * *u.time);
  const double time = std::sqrt(std::pow(*u.length, 3) / (G * *u.mass));
  // A unit copied from a log has few digits, and would show as an error in every orbit.
  if (u.time && !(std::abs(*u.time / time - 1) < 0.01)) {
    throw InputError(fmt::format(
        "--time-unit is {:g} s, but G = 1 in {}, so the other two units make it {:g} s. Leave it "
        "out.",
        *u.time, file.path, time));
  }
  u.time = time;
  file.gravitational_constant = G;
  return u;
}

GivenUnits ramses_units(const RamsesInfo& info, const GivenUnits& given, SinkFile& file) {
  if (info.unit_l == 1 && info.unit_d == 1 && info.unit_t == 1)
    return units_with_unit_g(given, file);
  if (given.length || given.mass || given.time)
    file.remarks.emplace_back("The units given are not used: RAMSES records its own.");
  const double implied = 1 / (info.unit_d * info.unit_t * info.unit_t);
  if (std::abs(implied / G - 1) < 0.01) file.gravitational_constant = implied;
  return {info.unit_l, info.unit_d * std::pow(info.unit_l, 3), info.unit_t};
}

/// A table, with what the lines above its header say of its units.
struct LabelledTable {
  Table table;
  std::map<std::string, std::string> units;  ///< by label
  std::size_t line_on_units = 0;             ///< a title that speaks of them; 0 if none does
};

LabelledTable read_table(const fs::path& path) {
  const std::string text = read_text_file(path, max_table_bytes);
  const TableRules rules{
      sink_column_names,
      "names the columns time and mass; a table needs such a header above its numbers", true,
      missing_ramses_header(path, text)};
  LabelledTable result{Table::parse(text, path.string(), rules), ecsv_units(text)};
  const std::optional<Lines> header = find_header(text, rules);
  for (Lines line{text}; header && line.next() && line.number < header->number;) {
    const std::string title = lower_case(line.text);
    for (const char* word : {"unit", "yr", "year", "sun", "solar", "odot"}) {
      if (title.find(word) != std::string::npos) result.line_on_units = line.number;
    }
  }
  return result;
}

/// Finds the factor that turns each column into cgs, and says so in the file's `reading`.
class Scales {
 public:
  Scales(const LabelledTable& read, SinkFile& file) : read_(read), table_(read.table), file_(file) {
    // A comment below the header may be prose, or RAMSES's dimensions.
    const auto known = [&](const std::string& name) {
      const Table::Column* column = table_.find(name);
      return column != nullptr && unit_value(column->unit, dimension_of(name));
    };
    uses_row_ = !table_.units_in_comment() || known("time") || known("mass");
  }

  /// `fallback` serves if the file states no unit, and the user's `option` also for "[code]".
  double of(const std::string& name, const std::optional<double>& option, double fallback = 1) {
    const Table::Column& column = *table_.find(name);
    const Dimension dimension = dimension_of(name);
    std::string unit = unit_in_label(column.label), place = table_.header_place();
    if (const auto above = read_.units.find(column.label); above != read_.units.end()) {
      const auto in_label = unit_value(unit, dimension),
                 in_yaml = unit_value(above->second, dimension);
      if (in_label && in_yaml && std::abs(*in_label / *in_yaml - 1) > 1e-9) {
        throw InputError(
            fmt::format("{}: the column {} is in \"{}\" by the ECSV header, unlike its label; "
                        "correct one of them.",
                        place, excerpt(column.label), excerpt(above->second)));
      }
      unit = above->second;
    }
    if (unit.empty() && uses_row_) {
      unit = column.unit;
      place = table_.units_place();
    }
    const std::optional<double> stated = unit_value(unit, dimension);
    if (!unit.empty() && !stated && !option) refuse_unit(place, unit, column, dimension);
    const bool leads = !name.ends_with('y') && !name.ends_with('z');
    if (stated && option && leads && dimension != Dimension::velocity &&
        std::abs(*stated / *option - 1) > 1e-3) {
      file_.remarks.push_back(fmt::format("--{}-unit is not used: the file states its own, {}.",
                                          dimension_name(dimension), excerpt(unit)));
    }
    if (!stated && !option && read_.line_on_units > 0 && (name == "time" || name == "mass")) {
      file_.remarks.push_back(fmt::format(
          "{0}, line {1} may speak of units, but a title is not read, so the {2} is taken to be in "
          "cgs. If it is not, give --{2}-unit.",
          file_.path, read_.line_on_units, name));
    }
    const double scale = stated.value_or(option.value_or(fallback));
    if (leads) {
      file_.reading +=
          fmt::format("{}\"{}\" in {}{}", file_.reading.empty() ? "" : ", ", excerpt(column.label),
                      scale == 1 ? "" : fmt::format("{:.7g} ", scale), cgs_unit(dimension));
    }
    return scale;
  }

 private:
  [[noreturn]] static void refuse_unit(const std::string& place, const std::string& unit,
                                       const Table::Column& column, Dimension dimension) {
    const std::string name = dimension_name(dimension);
    throw InputError(fmt::format(
        "{}: \"{}\" in column {} is no known unit of {}. Write one of {}, or give --{}-unit.",
        place, excerpt(unit), excerpt(column.label), name, Units().allowed(dimension),
        dimension == Dimension::velocity ? "length-unit and --time" : name));
  }

  const LabelledTable& read_;
  const Table& table_;
  SinkFile& file_;
  bool uses_row_;
};

/// Fills in the vector whose columns are PREFIXx, PREFIXy and, unless the motion is in a plane,
/// PREFIXz. Gives the unit of the first, or nothing if the table lacks them.
std::optional<double> read_vector(const Table& table, const std::string& prefix, Scales& scales,
                                  const std::optional<double>& option, double fallback,
                                  Vec3 SinkRow::*member, std::vector<SinkRow>& rows) {
  const bool is_planar = !table.has("z") && !table.has("vz");
  if (!table.has(prefix + "x") || !table.has(prefix + "y") ||
      !(is_planar || table.has(prefix + "z"))) {
    for (SinkRow& row : rows) row.*member = {missing, missing, missing};
    return std::nullopt;
  }
  std::optional<double> first;
  for (int axis = 0; axis < (is_planar ? 2 : 3); ++axis) {
    const std::string name = prefix + "xyz"[axis];
    const double scale = scales.of(name, option, first.value_or(fallback));  // as in "x [AU], y, z"
    if (axis == 0) first = scale;
    const std::vector<double>& values = table.column(name);
    for (std::size_t i = 0; i < rows.size(); ++i) (rows[i].*member)[axis] = scale * values[i];
  }
  return first;
}

/// Their unit is that of mass times length times speed, so a column that states one is left alone.
bool read_spins(const LabelledTable& read, double unit, std::vector<SinkRow>& rows) {
  for (int axis = 0; axis < 3; ++axis) {
    const Table::Column* column = read.table.find(fmt::format("spin_{}", "xyz"[axis]));
    if (column == nullptr || !unit_in_label(column->label).empty() ||
        (unit != 1 && read.units.contains(column->label)))
      return false;
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i].spin[axis] = unit * column->values[i];
  }
  return true;
}

void read_ids(const Table& table, const fs::path& path, SinkFile& file) {
  if (table.has("id")) {
    file.has_ids = true;
    const std::vector<double>& ids = table.column("id");
    for (std::size_t i = 0; i < ids.size(); ++i) file.rows[i].id = sink_id(ids[i], table, i);
    return;
  }
  // Older versions of Phantom have it only in the name, PREFIXSink0001N01.ev.
  const std::string name = lower_case(path.filename().string());
  const std::size_t at = name.rfind("sink");
  if (file.format != "Phantom" || at == std::string::npos) return;
  const std::string number = name.substr(at + 4, 4);
  if (number.size() < 4 || number.find_first_not_of("0123456789") != std::string::npos) return;
  file.has_ids = true;
  for (SinkRow& row : file.rows) row.id = std::stoi(number);
}

/// As one from before the first sink may be. It lacks no column that the others have.
SinkFile output_without_sinks(const fs::path& folder) {
  SinkFile file;
  file.path = folder.string();
  file.format = "RAMSES";
  file.has_ids = file.has_positions = file.has_velocities = file.has_spins = true;
  file.remarks = {fmt::format("{} has no sink file.", file.path)};
  return file;
}

}  // namespace

std::string SinkFile::place(const SinkRow& row) const {
  return fmt::format("{}, line {}", path, row.line);
}

SinkFile read_sink_file(fs::path path, const GivenUnits& given) {
  if (std::error_code unreadable; fs::is_directory(path, unreadable)) {
    const auto inside = ramses_sink_file(path);
    if (!inside) return output_without_sinks(path);
    path = *inside;
  }
  const LabelledTable read = read_table(path);
  const Table& table = read.table;
  SinkFile file;
  file.path = path.string();
  file.format = format_of(table);
  file.remarks = table.remarks();

  GivenUnits units = given;
  std::optional<RamsesInfo> info;
  if (file.format == "Phantom") units = units_with_unit_g(given, file);
  if (file.format == "RAMSES")
    units = ramses_units(info.emplace(read_ramses_info(path)), given, file);

  Scales scales(read, file);
  const double time_unit = info ? *units.time : scales.of("time", units.time);
  const double mass_unit = scales.of("mass", units.mass);
  const std::vector<double>* time = info ? nullptr : &table.column("time");
  const std::vector<double>& mass = table.column("mass");
  file.rows.resize(table.rows());
  for (std::size_t i = 0; i < table.rows(); ++i) {
    SinkRow& row = file.rows[i];
    row.time = time_unit * (info ? info->time : (*time)[i]);
    // An infinite time would pass for a row that a restart replaces.
    if (std::isinf(row.time)) row.time = missing;
    row.mass = mass_unit * mass[i];
    row.line = table.line(i);
    row.follows_header = table.follows_header(i);
  }
  read_ids(table, path, file);

  const auto length_unit =
      read_vector(table, "", scales, units.length, 1, &SinkRow::position, file.rows);
  const double speed_unit = length_unit.value_or(1) / time_unit;
  std::optional<double> speed_option;
  if (units.length && units.time) speed_option = speed_unit;
  file.has_positions = length_unit.has_value();
  const auto velocity_unit =
      read_vector(table, "v", scales, speed_option, speed_unit, &SinkRow::velocity, file.rows);
  file.has_velocities = velocity_unit && length_unit;
  file.has_spins = velocity_unit && length_unit &&
                   read_spins(read, mass_unit * *length_unit * *velocity_unit, file.rows);
  if (file.has_positions && !table.has("z"))
    file.remarks.emplace_back("There is no column z, so the motion is taken to be in a plane.");
  if (info) {  // Our origin is the centre of the box, and RAMSES's is a corner.
    for (SinkRow& row : file.rows)
      row.position -= 0.5 * info->box_length * *units.length * Vec3{1, 1, 1};
  }
  return file;
}

}  // namespace infall::verify::reading
