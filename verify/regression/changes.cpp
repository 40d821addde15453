#include "verify/regression/changes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "verify/figures/series.hpp"

namespace infall::verify {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr std::size_t compared_rows = 200;

std::vector<ChangedParameter> changed_parameters(const Record& a, const Record& b) {
  const auto value = [](const Record& record, const std::string& key) {
    return record.parameters.contains(key) ? record.parameters.at(key) : "-";
  };
  auto all = a.parameters;
  all.insert(b.parameters.begin(), b.parameters.end());
  std::vector<ChangedParameter> changed;
  for (const auto& entry : all) {
    const std::string& key = entry.first;
    if (value(a, key) != value(b, key)) changed.push_back({key, value(a, key), value(b, key)});
  }
  return changed;
}

/// What is new in B is only shown, and so is what it lacks unless `must_keep`.
void add_quantities(const char* group, const std::vector<Quantity>& a, std::vector<Quantity> b,
                    bool must_keep, std::vector<Difference>& differences) {
  for (const Quantity& old : a) {
    const auto same =
        std::find_if(b.begin(), b.end(), [&](const Quantity& q) { return q.name == old.name; });
    if (same == b.end()) {
      differences.push_back(
          {group, old.name, old.value, missing, must_keep ? old.within : missing});
      continue;
    }
    differences.push_back({group, old.name, old.value, same->value, old.within});
    b.erase(same);
  }
  for (const Quantity& added : b) differences.push_back({group, added.name, missing, added.value});
}

/// A's value at one row against B's curve. B may also be early or late by the tolerance, which
/// matters at a jump, so the allowance grows by as much as B moves towards A in that time.
Difference difference_at(const Record& a, const Record& b, Curve curve, std::size_t row) {
  const std::vector<double>& values = b.curves[curve];
  const double t = a.time[row], slack = a.sensitivity.tolerance * a.time.back();
  Difference result{"curve", "", a.curves[curve][row], missing, allowance(a, curve, row)};
  const double from = std::max(t - slack, b.time.front()), to = std::min(t + slack, b.time.back());
  if (!(from <= to)) return result;
  const auto at = [&](double time) { return interpolate(b.time, values, time, missing); };
  result.b = at(std::clamp(t, from, to));
  double low = std::fmin(at(from), at(to)), high = std::fmax(at(from), at(to));
  for (std::size_t i = std::lower_bound(b.time.begin(), b.time.end(), from) - b.time.begin();
       i < values.size() && b.time[i] <= to; ++i) {
    low = std::fmin(low, values[i]);
    high = std::fmax(high, values[i]);
  }
  result.within += std::fmax(result.a > result.b ? high - result.b : result.b - low, 0);
  return result;
}

void add_curves(const Record& whole_a, const Record& b, std::vector<Difference>& differences) {
  const Record a = thinned(whole_a, compared_rows);
  for (std::size_t index = 0; index < curve_names.size(); ++index) {
    const auto curve = static_cast<Curve>(index);
    if (a.curves[curve].empty() || b.curves[curve].empty()) continue;
    const double peak_b = largest_magnitude(b.curves[curve]);
    if (largest_magnitude(a.curves[curve]) == 0 && peak_b == 0) continue;
    std::optional<Difference> worst;
    for (std::size_t row = 0; row < a.time.size(); ++row) {
      if (b.is_grade && a.time[row] < b.time.front()) continue;  // it begins with its first sink
      Difference here = difference_at(a, b, curve, row);
      if (std::isnan(peak_b)) here.b = missing;  // It may lie between the rows that are compared.
      here.name = fmt::format("{} at {:.4g} s", curve_names[curve], a.time[row]);
      if (!worst || here.used() >= worst->used()) worst = here;
    }
    if (worst) differences.push_back(*worst);
  }
}

}  // namespace

double Difference::used() const {
  if (std::isnan(within)) return missing;
  if (a == b || (std::isnan(a) && std::isnan(b))) return 0;
  return std::isfinite(b - a) && within > 0 ? std::abs(b - a) / within : infinity;
}

std::size_t Changes::changed() const {
  return std::count_if(differences.begin(), differences.end(),
                       [](const Difference& difference) { return difference.changed(); });
}

double Changes::max_used() const {
  double most = 0;
  for (const Difference& difference : differences) most = std::fmax(most, difference.used());
  return most;
}

Changes find_changes(std::string name, Record a, Record b) {
  std::vector<Difference> differences;
  std::vector<ChangedParameter> parameters = changed_parameters(a, b);
  // Another code's files, or other parameters, explain why a check was not made.
  const bool must_keep =
      a.is_baseline ||
      (a.is_grade == b.is_grade && std::ranges::none_of(parameters, [](const ChangedParameter& p) {
         return p.a != "-" && p.b != "-";
       }));
  add_quantities("check", a.checks, b.checks, must_keep, differences);
  add_curves(a, b, differences);
  add_quantities("note", a.notes, b.notes, must_keep, differences);
  add_quantities("work", a.work, b.work, must_keep, differences);
  add_quantities("speed", a.speed, b.speed, must_keep, differences);
  return {std::move(name), std::move(a), std::move(b), std::move(parameters),
          std::move(differences)};
}

}  // namespace infall::verify
