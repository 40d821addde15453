#include "verify/reading/columns.hpp"

#include <algorithm>
#include <map>

#include "common/error.hpp"
#include "common/text.hpp"
#include "verify/reading/cells.hpp"

namespace infall::verify::reading {
namespace {

struct Quantity {
  std::string_view name;
  Dimension dimension;
  /// In lower case and without blanks or underscores. If a header has several, the first wins.
  std::vector<std::string_view> labels;
};

const std::vector<Quantity>& quantities() {
  static const std::vector<Quantity> all{
      {"time", Dimension::time, {"time", "t"}},
      {"id", Dimension::none, {"sinkid", "parttag", "id", "tag", "particleid", "isink", "sink"}},
      {"mass", Dimension::mass, {"msink", "sinkmass", "mass", "m"}},
      {"x", Dimension::length, {"x", "posx", "xpos", "positionx"}},
      {"y", Dimension::length, {"y", "posy", "ypos", "positiony"}},
      {"z", Dimension::length, {"z", "posz", "zpos", "positionz"}},
      {"vx", Dimension::velocity, {"vx", "velx", "xvel", "velocityx"}},
      {"vy", Dimension::velocity, {"vy", "vely", "yvel", "velocityy"}},
      {"vz", Dimension::velocity, {"vz", "velz", "zvel", "velocityz"}}};
  return all;
}

struct Meaning {
  const Quantity* quantity;
  std::size_t rank;  ///< of the label in the quantity's list
  std::string unit{};
};

std::optional<Meaning> look_up(std::string_view word) {
  std::string plain = lower_case(word);
  std::erase_if(plain, [](char c) { return c == ' ' || c == '\t' || c == '_' || c == '-'; });
  for (const Quantity& quantity : quantities()) {
    const auto found = std::find(quantity.labels.begin(), quantity.labels.end(), plain);
    if (found != quantity.labels.end())
      return Meaning{&quantity, static_cast<std::size_t>(found - quantity.labels.begin())};
  }
  return std::nullopt;
}

std::optional<Meaning> meaning_of(std::string_view label) {
  label = without_number(label);
  if (label.size() > 80) return std::nullopt;
  if (auto whole = look_up(label)) return whole;
  for (std::size_t at = 1; at < label.size(); ++at) {
    if (std::string_view("[(_/ ").find(label[at]) == std::string_view::npos) continue;
    auto meaning = look_up(label.substr(0, at));
    if (!meaning) continue;
    // Brackets hold a unit even if we do not know it; "mass_gas" is another quantity.
    const bool bracketed = label[at] == '[' || label[at] == '(';
    std::string_view unit = trim(label.substr(bracketed ? at : at + 1));
    if (unit.starts_with("in ")) unit.remove_prefix(3);
    if (!bracketed && !unit_value(unit, meaning->quantity->dimension)) continue;
    meaning->unit = unit;
    return meaning;
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::string> sink_column_names(const std::vector<std::string>& labels) {
  std::vector<std::optional<Meaning>> meanings;
  std::map<std::string_view, std::size_t> best;
  for (const std::string& label : labels) {
    const auto& meaning = meanings.emplace_back(meaning_of(label));
    if (!meaning) continue;
    std::size_t& rank = best.try_emplace(meaning->quantity->name, meaning->rank).first->second;
    rank = std::min(rank, meaning->rank);
  }
  if (!best.contains("mass")) return {};
  if (!best.contains("time") && !(best.contains("id") && best.at("mass") == 0)) return {};
  std::vector<std::string> names;
  for (const auto& meaning : meanings) {
    const bool wins = meaning && meaning->rank == best.at(meaning->quantity->name);
    names.emplace_back(wins ? meaning->quantity->name : "");
  }
  return names;
}

Dimension dimension_of(std::string_view name) { return look_up(name).value().quantity->dimension; }

std::string unit_in_label(std::string_view label) {
  const auto meaning = meaning_of(label);
  return meaning ? meaning->unit : "";
}

std::optional<double> unit_value(std::string_view unit, Dimension dimension) {
  unit = trim(unit);
  if ((unit.starts_with('[') && unit.ends_with(']')) ||
      (unit.starts_with('(') && unit.ends_with(')'))) {
    unit = trim(unit.substr(1, unit.size() - 2));
  }
  // A bare number would pass for cgs: the "_2" of "mass_2", say.
  if (unit.empty() || parse_number(unit)) return std::nullopt;
  if (lower_case(unit) == "cgs") return 1;
  static const Units units;
  for (const std::string& text : {std::string("1 ").append(unit), std::string(unit)}) {
    try {
      if (const double value = units.parse(text, dimension); value > 0) return value;
    } catch (const InputError&) {
      // The other spelling, or a quotient, may still be known.
    }
  }
  const auto parts = split(unit, '/');
  if (dimension != Dimension::velocity || parts.size() != 2) return std::nullopt;
  const auto length = unit_value(parts[0], Dimension::length);
  const auto time = unit_value(parts[1], Dimension::time);
  return length && time ? std::optional(*length / *time) : std::nullopt;
}

}  // namespace infall::verify::reading
