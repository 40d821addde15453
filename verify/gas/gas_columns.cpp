#include "verify/gas/gas_columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/text.hpp"
#include "verify/tables/columns.hpp"

namespace infall::verify::reading {
namespace {

bool follows_its_x(int column) {
  const std::string_view name = gas::names[column];
  return name.size() <= 2 && !name.ends_with('x');
}

/// Units cannot name an energy per mass, so a potential's must be cgs.
std::optional<double> potential_unit(std::string unit) {
  std::erase_if(unit,
                [](char c) { return std::string_view("[]() ^*").find(c) != std::string::npos; });
  return unit == "erg/g" || unit == "cm2/s2" || unit == "cgs" ? std::optional(1.0) : std::nullopt;
}

double stated_scale(const std::string& place, const GasColumn& column, int index) {
  const Dimension dimension = gas_dimension_of(gas::names[index]);
  const bool is_potential = index == gas::potential;
  if (const auto value =
          is_potential ? potential_unit(column.unit) : unit_value(column.unit, dimension))
    return *value;
  throw InputError(fmt::format("{}: \"{}\" in column {} is no known unit of {}. Write one of {}.",
                               place, excerpt(column.unit), excerpt(column.label),
                               is_potential ? "potential" : dimension_name(dimension),
                               is_potential ? "erg/g, cm^2/s^2" : Units().allowed(dimension)));
}

}  // namespace

double CodeUnits::of(gas::Column column) const {
  const double speed = length / time, density = mass / (length * length * length);
  switch (gas_dimension_of(gas::names[column])) {
    case Dimension::time:
      return time;
    case Dimension::length:
      return length;
    case Dimension::mass:
      return mass;
    case Dimension::density:
      return density;
    case Dimension::velocity:
      return speed;
    case Dimension::pressure:
      return density * speed * speed;
    default:
      return column == gas::potential ? speed * speed : 1;
  }
}

std::string CodeUnits::text() const {
  if (length == 1 && mass == 1 && time == 1) return "in cgs";
  return fmt::format("in units of {:.7g} cm, {:.7g} g and {:.7g} s", length, mass, time);
}

std::string GasColumns::settle(const std::string& place, const std::vector<std::string>& labels,
                               const GivenUnits& given, const GasUse& use) {
  const bool has_field = columns_[gas::bx] || columns_[gas::by] || columns_[gas::bz];
  std::vector<std::string> absent;
  for (int c = 0; c < gas::column_count; ++c) {
    if (use && (c == gas::time || c == gas::mass)) continue;
    if (!columns_[c] && (c < gas::pressure || (has_field && c >= gas::bx)))
      absent.emplace_back(gas::names[c]);
  }
  if (!absent.empty()) {
    throw InputError(
        fmt::format("{}: there is no column {}. Gas needs {}x, y, z, {}density, vx, vy and vz, and "
                    "of a field all "
                    "three components; the file has: {}.",
                    place, join(absent, ", nor "), use ? "" : "time, ", use ? "" : "mass, ",
                    labels.empty() ? "nothing" : excerpt(join(labels, ", "))));
  }
  std::vector<std::string> scaled;
  double last = 1;
  for (int c = 0; c < gas::column_count; ++c) {
    std::optional<GasColumn>& column = columns_[c];
    if (!column) continue;
    const bool is_stated = !column->unit.empty() && !lower_case(column->unit).starts_with("[code");
    column->scale = is_stated          ? stated_scale(place, *column, c)
                    : follows_its_x(c) ? last  // as in "x [AU], y, z"
                                       : CodeUnits(given).of(static_cast<gas::Column>(c));
    last = column->scale;
    if (!is_stated && !follows_its_x(c) && c != gas::time && c != gas::potential)
      bare_.columns.push_back(c);
    if (is_stated && last != 1 && c != gas::time) bare_.beside_other_units = true;
    if (last != 1 && !follows_its_x(c)) {
      scaled.push_back(fmt::format("\"{}\" in {:.7g} {}", excerpt(column->label), last,
                                   cgs_unit(gas_dimension_of(gas::names[c]))));
    }
  }
  return scaled.empty() ? "in cgs" : join(scaled, ", ");
}

std::vector<double> times(double scale, std::vector<double> values) {
  for (double& value : values) value *= scale;
  return values;
}

}  // namespace infall::verify::reading
