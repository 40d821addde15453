#include "verify/study/study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "common/text.hpp"
#include "verify/runs/foreign_gas.hpp"
#include "verify/study/invariance.hpp"
#include "verify/study/key_roles.hpp"

namespace infall::verify {
namespace {

using Indices = std::vector<std::size_t>;
using Roles = std::initializer_list<KeyRole>;

/// A boost or a shift changes the truncation error, which is about this in a converged run.
constexpr double frame_tolerance = 0.02;

class Sorter {
 public:
  explicit Sorter(std::vector<StudyRun>& runs) : runs_(runs) {
    std::map<std::string, std::set<std::string>> values;
    for (const StudyRun& run : runs) {
      for (const auto& [key, value] : parameters_of(run)) values[key].insert(value);
    }
    for (const auto& entry : values) {
      if (entry.second.size() > 1) add_key(entry.first);
    }
    for (StudyRun& run : runs) {
      for (const auto& [key, value] : parameters_of(run)) {
        if (roles_.contains(key)) run.differences[key] = value;
      }
    }
  }

  std::string label(std::size_t run, Roles roles) const {
    std::vector<std::string> parts;
    for (const auto& [key, value] : runs_[run].differences) {
      if (std::ranges::find(roles, roles_.at(key)) == roles.end()) continue;
      const bool is_list = value.find(',') != std::string::npos;
      parts.push_back(fmt::format("{}={}", key, is_list ? "[" + value + "]" : value));
    }
    return join(parts, ", ");
  }

  /// Those that agree in the keys of these roles, in order of first appearance.
  std::vector<Indices> groups(const Indices& runs, Roles roles) const {
    std::vector<Indices> groups;
    std::map<std::string, std::size_t> places;
    for (const std::size_t run : runs) {
      const auto [place, is_new] = places.try_emplace(label(run, roles), groups.size());
      if (is_new) groups.emplace_back();
      groups[place->second].push_back(run);
    }
    return groups;
  }

  std::vector<std::string> keys_with(KeyRole wanted) const {
    std::vector<std::string> keys;
    for (const auto& [key, role] : roles_) {
      if (role == wanted) keys.push_back(key);
    }
    return keys;
  }

 private:
  static std::map<std::string, std::string> parameters_of(const StudyRun& run) {
    auto parameters = run.record.parameters;
    parameters["code"] = run.record.is_grade ? "graded" : "Infall";
    if (!std::isnan(run.cell_size)) parameters[cell_size_key] = fmt::format("{:g}", run.cell_size);
    return parameters;
  }

  void add_key(const std::string& key) {
    const bool is_given = key == "code" || key == cell_size_key || key == keys::preset ||
                          key == keys::case_name || key == keys::method ||
                          std::ranges::any_of(runs_, [&](const StudyRun& run) {
                            return run.given && run.given->contains(key);
                          });
    const bool may_be_given =
        std::ranges::any_of(runs_, [](const StudyRun& run) { return !run.given; });
    if (const KeyRole role = role_of(key, is_given);
        role != KeyRole::none && (is_given || may_be_given))
      roles_[key] = role;
  }

  std::vector<StudyRun>& runs_;
  std::map<std::string, KeyRole> roles_;
};

struct Spacing {
  std::string name;
  std::function<double(const StudyRun&)> of;
};

/// In order of preference.
std::vector<Spacing> spacings(const std::vector<std::string>& resolution_keys) {
  std::vector<Spacing> all{
      {"Cell size", [](const StudyRun& run) { return run.cell_size; }},
      {"Finest cell [cm]",
       [](const StudyRun& run) {
         return run.record.is_grade || run.record.uses_sph()
                    ? missing
                    : RunFolder(run.found.folder).finest_cell_size();
       }},
      {"Particles^{-1/3}", [](const StudyRun& run) {
         const auto& particles = run.record.curves[cell_count];
         return particles.empty() || !run.record.uses_sph() ? missing : 1 / std::cbrt(particles[0]);
       }}};
  if (resolution_keys.size() != 1) return all;
  const std::string& key = resolution_keys[0];
  // More cells across a sink make it coarser, and more in anything else make that finer.
  const bool is_inverse =
      key == keys::density_threshold ||
      (key.ends_with("_cells") && key != keys::accretion_cells && key != "sph.kernel_cells");
  all.push_back({is_inverse ? "1 / " + key : key, [=](const StudyRun& run) {
                   const auto found = run.differences.find(key);
                   if (found == run.differences.end()) return missing;
                   return std::pow(parse_number(found->second).value_or(missing),
                                   is_inverse ? -1 : 1);
                 }});
  return all;
}

void order_levels(const std::vector<StudyRun>& runs, const std::vector<Spacing>& candidates,
                  StudySeries& series) {
  for (const Spacing& spacing : candidates) {
    std::vector<Level> levels = series.levels;
    for (Level& level : levels) level.spacing = spacing.of(runs[level.runs[0]]);
    if (!std::ranges::all_of(levels, [](const Level& level) { return level.spacing > 0; }))
      continue;
    std::ranges::sort(levels, std::greater{}, &Level::spacing);
    const auto are_alike = [](const Level& a, const Level& b) {
      return a.spacing < 1.01 * b.spacing;
    };
    if (std::ranges::adjacent_find(levels, are_alike) != levels.end()) continue;
    series.levels = levels;
    series.spacing_name = spacing.name;
    return;
  }
}

const Check* check_of(const StudyRun& run, const std::string& name) {
  const std::vector<Check>& checks = run.found.results->checks;
  const auto found = std::ranges::find(checks, name, &Check::name);
  return found == checks.end() ? nullptr : &*found;
}

/// Where a check has an upper limit below 1, it measures an error whose exact value is 0.
double error_of(const Check* check) {
  if (check == nullptr || check->comparison == Comparison::at_least) return missing;
  if (check->comparison != Comparison::at_most) return check->measured - check->expected;
  const bool is_error = check->expected < 1 || check->name.find("error") != std::string::npos;
  return is_error ? check->measured : missing;
}

Trend trend_of(const std::vector<StudyRun>& runs, const StudySeries& series, Trend trend) {
  Sequence& sequence = trend.sequence;
  for (const Level& level : series.levels) {
    std::vector<double> values, errors;
    for (const std::size_t run : level.runs) {
      values.push_back(value_of(runs[run], trend.name));
      errors.push_back(error_of(check_of(runs[run], trend.name)));
    }
    const Scatter& scatter = trend.levels.emplace_back(scatter_of(values));
    if (scatter.count == 0) continue;
    sequence.spacing.push_back(level.spacing);
    sequence.value.push_back(scatter.mean);
    sequence.error.push_back(scatter_of(errors).mean);
    if (series.has_seeds())
      sequence.noise.push_back(std::fmax(scatter.deviation / std::sqrt(scatter.count), 0));
  }
  if (std::isnan(largest_magnitude(sequence.error))) sequence.error.clear();
  const bool is_error = sequence.error == sequence.value;
  sequence.scale = is_error ? 1 : largest_magnitude(sequence.value);
  if (!series.spacing_name.empty()) trend.convergence = convergence_of(sequence);
  return trend;
}

/// Of a grade: these say what the files hold, and not what the code found.
bool describes_files(const std::string& name) {
  return name.ends_with(" read") || name.starts_with("rows ") || name.starts_with("time reached") ||
         name.starts_with("last time") || name.starts_with("largest final") ||
         name.starts_with("accretion radius") || name == finest_cell_note ||
         name == particle_mass_note;
}

void add_trends(const std::vector<StudyRun>& runs, StudySeries& series) {
  std::set<std::string> seen;
  const auto add = [&](const std::string& name, double value, bool is_check) {
    if (runs[series.levels[0].runs[0]].record.is_grade && describes_files(name)) return;
    if (!std::isnan(value) && seen.insert(name).second)
      series.trends.push_back(trend_of(runs, series, {name, is_check}));
  };
  for (const Level& level : series.levels) {
    for (const std::size_t run : level.runs) {
      for (const Check& check : runs[run].found.results->checks)
        add(check.name, check.measured, true);
      for (const Note& note : runs[run].found.results->notes) add(note.name, note.value, false);
    }
  }
  std::stable_partition(series.trends.begin(), series.trends.end(), std::mem_fn(&Trend::is_check));
}

void add_series(const Sorter& sorter, const Indices& all, Study& study) {
  using enum KeyRole;
  for (const Indices& group : sorter.groups(all, {setting, frame, layout})) {
    StudySeries series{sorter.label(group[0], {setting, frame, layout}), {}};
    for (const Indices& alike : sorter.groups(group, {resolution})) {
      Level& level = series.levels.emplace_back(Level{sorter.label(alike[0], {resolution}), {}});
      for (const Indices& repeats : sorter.groups(alike, {seed})) level.runs.push_back(repeats[0]);
    }
    if (series.levels.size() > 1) {
      order_levels(study.runs, spacings(sorter.keys_with(resolution)), series);
      if (series.spacing_name.empty()) {
        study.remarks.push_back(
            fmt::format("No order is given{}, since no one length tells the resolutions apart.",
                        series.label.empty() ? "" : " for " + series.label));
      }
    }
    if (series.spacing_name.empty() && !series.has_seeds()) continue;
    add_trends(study.runs, series);
    study.series.push_back(std::move(series));
  }
}

void add_pairs(const Sorter& sorter, const Indices& all, double tolerance, Study& study) {
  using enum KeyRole;
  bool has_twin_grades = false;
  for (const Indices& group : sorter.groups(all, {setting, resolution, seed})) {
    for (auto other = group.begin() + 1; other != group.end(); ++other) {
      // A run in the same frame is the sharper partner.
      const auto twin = std::find_if(group.begin(), other, [&](std::size_t run) {
        return sorter.label(run, {frame}) == sorter.label(*other, {frame});
      });
      const std::size_t first = twin == other ? group[0] : *twin;
      const Record& a = study.runs[first].record;
      const double usual = twin == other ? frame_tolerance : a.sensitivity.tolerance;
      has_twin_grades = has_twin_grades || (twin != other && a.is_grade);
      study.pairs.push_back({first, *other,
                             check_invariance(a, study.runs[*other].record,
                                              std::isnan(tolerance) ? usual : tolerance)});
    }
  }
  if (has_twin_grades) {
    study.remarks.emplace_back(
        "Grades with the same parameters are taken for repeats of one run. If they differ in "
        "resolution, give --cell-sizes.");
  }
}

}  // namespace

bool StudySeries::has_seeds() const {
  return std::ranges::any_of(levels, [](const Level& level) { return level.runs.size() > 1; });
}

bool Study::passed() const {
  return std::ranges::all_of(runs, [](const StudyRun& run) { return run.found.passed(); }) &&
         std::ranges::all_of(pairs, all_passed, &InvariantPair::checks);
}

std::string Study::name_of(const InvariantPair& pair) const {
  return fmt::format("{} against {}", runs[pair.b].label, runs[pair.a].label);
}

double value_of(const StudyRun& run, const std::string& name) {
  if (const Check* check = check_of(run, name)) return check->measured;
  const std::vector<Note>& notes = run.found.results->notes;
  const auto note = std::ranges::find(notes, name, &Note::name);
  return note == notes.end() ? missing : note->value;
}

Study make_study(std::vector<StudyRun> runs, double tolerance) {
  using enum KeyRole;
  for (StudyRun& run : runs) {
    if (!run.record.is_grade || !std::isnan(run.cell_size)) continue;
    run.cell_size =
        std::fmax(value_of(run, finest_cell_note), std::cbrt(value_of(run, particle_mass_note)));
  }
  Study study{std::move(runs)};
  const Sorter sorter(study.runs);
  Indices all(study.runs.size());
  std::iota(all.begin(), all.end(), 0);
  const Roles every_role{setting, resolution, seed, frame, layout};
  for (const Indices& alike : sorter.groups(all, every_role)) {
    for (const std::size_t run : alike) {
      const std::string label = sorter.label(run, every_role), &name = study.runs[run].found.name;
      study.runs[run].label = label.empty()       ? name
                              : alike.size() == 1 ? label
                                                  : fmt::format("{} ({})", label, name);
    }
  }
  add_series(sorter, all, study);
  add_pairs(sorter, all, tolerance, study);
  return study;
}

}  // namespace infall::verify
