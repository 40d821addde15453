#include "verify/tables/columns.hpp"

#include <algorithm>
#include <map>

#include "common/error.hpp"
#include "common/text.hpp"
#include "common/unit_expression.hpp"
#include "verify/tables/cells.hpp"

namespace infall::verify::reading {
namespace {

struct Quantity {
  std::string_view name;
  Dimension dimension;
  /// In lower case and without blanks or underscores. If a header has several, the first wins.
  std::vector<std::string_view> labels;
};

using Quantities = std::vector<Quantity>;

/// With those that sinks and gas both have.
Quantities with_motion(Quantities own) {
  const Quantities shared{
      {"time", Dimension::time, {"time", "t", "currenttime"}},
      {"x", Dimension::length, {"x", "posx", "xpos", "positionx", "particlepositionx", "xp", "x1"}},
      {"y", Dimension::length, {"y", "posy", "ypos", "positiony", "particlepositiony", "yp", "x2"}},
      {"z", Dimension::length, {"z", "posz", "zpos", "positionz", "particlepositionz", "zp", "x3"}},
      {"vx",
       Dimension::velocity,
       {"vx", "velx", "xvel", "velocityx", "particlevelocityx", "vpx", "v1"}},
      {"vy",
       Dimension::velocity,
       {"vy", "vely", "yvel", "velocityy", "particlevelocityy", "vpy", "v2"}},
      {"vz",
       Dimension::velocity,
       {"vz", "velz", "zvel", "velocityz", "particlevelocityz", "vpz", "v3"}}};
  own.insert(own.end(), shared.begin(), shared.end());
  return own;
}

const Quantities& of_sinks() {
  static const Quantities all =
      with_motion({{"id",
                    Dimension::none,
                    {"sinkid", "parttag", "id", "tag", "particleid", "isink", "sink", "pid",
                     "particleindex", "particleidentifier", "particletag"}},
                   {"mass", Dimension::mass, {"msink", "sinkmass", "mass", "m", "particlemass"}},
                   {"spin_x", Dimension::none, {"spinx", "anglx", "lx"}},
                   {"spin_y", Dimension::none, {"spiny", "angly", "ly"}},
                   {"spin_z", Dimension::none, {"spinz", "anglz", "lz"}}});
  return all;
}

const Quantities& of_gas() {
  static const Quantities all =
      with_motion({{"mass", Dimension::mass, {"mass", "cellmass", "particlemass", "masses", "m"}},
                   {"density", Dimension::density, {"density", "dens", "rho"}},
                   {"pressure", Dimension::pressure, {"pressure", "pres"}},
                   {"smoothing_length", Dimension::length, {"smoothinglength", "h"}},
                   {"potential", Dimension::none, {"potential", "gpot"}},
                   {"bx", Dimension::magnetic_field, {"bx", "magx", "magneticfieldx"}},
                   {"by", Dimension::magnetic_field, {"by", "magy", "magneticfieldy"}},
                   {"bz", Dimension::magnetic_field, {"bz", "magz", "magneticfieldz"}}});
  return all;
}

struct Meaning {
  const Quantity* quantity;
  std::size_t rank;  ///< of the label in the quantity's list
  std::string unit{};

  std::string_view label() const { return quantity->labels[rank]; }
  /// As in Athena++, where x2 is y.
  bool numbers_its_axis() const { return label().back() >= '1' && label().back() <= '3'; }
};

std::optional<Meaning> look_up(const Quantities& known, std::string_view word) {
  std::string plain = lower_case(word);
  std::erase_if(plain, [](char c) { return c == ' ' || c == '\t' || c == '_' || c == '-'; });
  for (const Quantity& quantity : known) {
    const auto found = std::find(quantity.labels.begin(), quantity.labels.end(), plain);
    if (found != quantity.labels.end())
      return Meaning{&quantity, static_cast<std::size_t>(found - quantity.labels.begin())};
  }
  return std::nullopt;
}

/// yt names a field with its kind: "('all', 'particle_mass')".
std::string without_field_type(std::string_view label) {
  const std::size_t comma = label.find(','), end = label.find(')');
  if (!label.starts_with("('") || comma > end || end == std::string_view::npos)
    return std::string(label);
  return replace_all(trim(label.substr(comma + 1, end - comma - 1)), "'", "")
      .append(label.substr(end + 1));
}

std::optional<Meaning> meaning_of(const Quantities& known, std::string_view as_written) {
  if (as_written.size() > 120) return std::nullopt;
  const std::string plain = without_markup(without_field_type(without_number(as_written)));
  const std::string_view label = trim(plain);
  if (auto whole = look_up(known, label)) return whole;
  for (std::size_t at = 1; at < label.size(); ++at) {
    if (std::string_view("[(_/ ").find(label[at]) == std::string_view::npos) continue;
    auto meaning = look_up(known, label.substr(0, at));
    if (!meaning) continue;
    // Brackets hold a unit even if we do not know it; "mass_gas" is another quantity.
    const bool bracketed = label[at] == '[' || label[at] == '(';
    std::string_view unit = trim(label.substr(bracketed ? at : at + 1));
    if (unit.starts_with("in ")) unit.remove_prefix(3);
    // "t_d" is more likely a dynamical time than one in days, and "T [K]" is a temperature.
    if (!bracketed && (unit == "d" || !unit_value(unit, meaning->quantity->dimension))) continue;
    if (meaning->label() == "t" && unit_value(unit, Dimension::temperature) &&
        !unit_value(unit, Dimension::time))
      continue;
    meaning->unit = unit;
    return meaning;
  }
  return std::nullopt;
}

/// A name for each label, or an empty one. `best` gets the rank of each name's label.
std::vector<std::string> names_of(const Quantities& known, const std::vector<std::string>& labels,
                                  std::map<std::string_view, std::size_t>& best) {
  std::vector<std::optional<Meaning>> meanings;
  // Beside a y1, x1 and x2 are the places of two bodies.
  const bool numbers_bodies = std::ranges::any_of(labels, [](const std::string& label) {
    return lower_case(label).starts_with("y1") || lower_case(label).starts_with("y_1");
  });
  for (const std::string& label : labels) {
    auto& meaning = meanings.emplace_back(meaning_of(known, label));
    if (meaning && numbers_bodies && meaning->numbers_its_axis()) meaning.reset();
    if (!meaning) continue;
    std::size_t& rank = best.try_emplace(meaning->quantity->name, meaning->rank).first->second;
    rank = std::min(rank, meaning->rank);
  }
  std::vector<std::string> names;
  for (const auto& meaning : meanings) {
    const bool wins = meaning && meaning->rank == best.at(meaning->quantity->name);
    names.emplace_back(wins ? meaning->quantity->name : "");
  }
  return names;
}

std::string unit_of(const Quantities& known, std::string_view label) {
  const auto meaning = meaning_of(known, label);
  return meaning ? meaning->unit : "";
}

}  // namespace

std::vector<std::string> sink_column_names(const std::vector<std::string>& labels) {
  std::map<std::string_view, std::size_t> best;
  std::vector<std::string> names = names_of(of_sinks(), labels, best);
  if (!best.contains("mass")) return {};
  if (!best.contains("time") && !(best.contains("id") && best.at("mass") == 0)) return {};
  return names;
}

std::vector<std::string> gas_column_names(const std::vector<std::string>& labels) {
  std::map<std::string_view, std::size_t> best;
  std::vector<std::string> names = names_of(of_gas(), labels, best);
  if (best.size() < 3) return {};
  return names;
}

Dimension dimension_of(std::string_view name) {
  return look_up(of_sinks(), name).value().quantity->dimension;
}

Dimension gas_dimension_of(std::string_view name) {
  return look_up(of_gas(), name).value().quantity->dimension;
}

std::string unit_in_label(std::string_view label) { return unit_of(of_sinks(), label); }
std::string unit_in_gas_label(std::string_view label) { return unit_of(of_gas(), label); }

std::optional<double> unit_value(std::string_view unit, Dimension dimension) {
  unit = trim(unit);
  if ((unit.starts_with('[') && unit.ends_with(']')) ||
      (unit.starts_with('(') && unit.ends_with(')'))) {
    unit = trim(unit.substr(1, unit.size() - 2));
  }
  // A bare number would pass for cgs: the "_2" of "mass_2", say.
  if (unit.empty() || parse_number(without_markup(unit))) return std::nullopt;
  if (lower_case(unit) == "cgs") return 1;
  static const Units units;
  for (const std::string& text : {std::string("1 ").append(unit), std::string(unit)}) {
    try {
      if (const double value = units.parse(text, dimension); value > 0) return value;
    } catch (const InputError&) {
      // The other spelling, or a quotient of two units with factors, may still be known.
    }
  }
  const auto parts = split(unit, '/');
  if (dimension != Dimension::velocity || parts.size() != 2) return std::nullopt;
  const auto length = unit_value(parts[0], Dimension::length);
  const auto time = unit_value(parts[1], Dimension::time);
  return length && time ? std::optional(*length / *time) : std::nullopt;
}

}  // namespace infall::verify::reading
