#include "tool/reference_command.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "common/console.hpp"
#include "reference/arguments.hpp"

namespace infall::cli {
namespace {

std::string as_text(const Answer& answer) {
  std::string text;
  for (const Entry& entry : answer.summary) {
    const auto* number = std::get_if<double>(&entry.value);
    const std::string value = number != nullptr             ? fmt::format("{:.10g}", *number)
                              : std::get<bool>(entry.value) ? "yes"
                                                            : "no";
    text += fmt::format("{:<20} {:<17} {}\n", entry.key, value, entry.meaning);
  }
  return text;
}

std::string as_json(const Answer& answer) {
  std::vector<std::string> members;
  for (const Entry& entry : answer.summary) {
    const auto* number = std::get_if<double>(&entry.value);
    const std::string value = number == nullptr        ? fmt::to_string(std::get<bool>(entry.value))
                              : std::isfinite(*number) ? fmt::to_string(*number)
                                                       : "null";
    members.push_back(fmt::format("  \"{}\": {}", entry.key, value));
  }
  return fmt::format("{{\n{}\n}}\n", fmt::join(members, ",\n"));
}

std::string as_csv(const Answer& answer, int points) {
  std::string text = answer.columns + '\n';
  for (int i = 0; i < points; ++i) {
    text += fmt::format("{:.17g}\n", fmt::join(answer.row(double(i) / (points - 1)), ","));
  }
  return text;
}

}  // namespace

std::vector<Query> reference_queries() {
  std::vector<Query> all;
  for (const auto group : {sphere_queries, accretion_queries, orbit_queries, shock_queries})
    std::ranges::move(group(), std::back_inserter(all));
  return all;
}

void print_reference(const Query& query, const Format& format) {
  reference::require_within("--points", format.points, 2, 1e6);
  const Answer answer = query.answer();
  console::print(format.table  ? as_csv(answer, format.points)
                 : format.json ? as_json(answer)
                               : as_text(answer));
}

}  // namespace infall::cli
