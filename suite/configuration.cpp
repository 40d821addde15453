#include "suite/configuration.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/keys.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"

namespace infall::cli {
namespace {

using Source = Parameters::Source;

bool selects(const std::string& key) {
  return key == "run.config_version" || key == "run.problem" || key == "run.case" ||
         key == "run.preset" || key == "run.method";
}

/// These belong to one sitting. Nothing follows from them, and seconds are their natural unit.
bool limits_sitting(const std::string& key) {
  return key == "run.max_steps" || key == "run.max_wall_time" || key == "run.checkpoint_interval";
}

/// Whether version 0.1 worked the key's default out from other keys.
bool was_derived(const std::string& key, const Parameters& parameters) {
  static const std::set<std::string> computed_fallbacks{
      "run.min_step",           "problem.orbit_radii",
      "sinks.accretion_radius", "sinks.density_threshold",
      "sinks.softening_radius", "sinks.checks.flux",
      "gravity.boundary",       "checks.periapsis_drift"};
  if (key == "checks.mass_tolerance" || key == "refinement.sink_cells")
    return false;  // suggested only since
  const Parameters::Origin origin = parameters.origin(key);
  if (origin.usual_source == Source::text) return !origin.usual_formula.empty();
  // The words that were suggested are all constants.
  if (origin.usual_source == Source::suggestion)
    return !parameters.resolved().at(key).starts_with('"');
  if (key == "problem.sound_speed") return parameters.stored_text(keys::problem_name) == "cluster";
  if (key == "problem.density") return parameters.stored_text(keys::case_name) == "colliding-flows";
  return computed_fallbacks.contains(key);
}

Setting parsed(const std::string& value) { return parse_assignment("key=" + value).at("key"); }

Settings without(Settings settings, const std::set<std::string>& keys) {
  for (const std::string& key : keys) settings.erase(key);
  return settings;
}

std::string word_in(const Settings& settings, const std::string& key) {
  const auto found = settings.find(key);
  return found == settings.end() ? "" : lower_case(join(found->second.items, ""));
}

}  // namespace

Configuration::Configuration(const Problem& problem, const ParameterSources& sources)
    : problem_(&problem), file_name_(sources.config) {
  if (!file_name_.empty()) {
    file_text_ = read_text_file(file_name_, mebibyte);
    file_ = parse_toml_file(file_text_, file_name_);
  }
  std::vector<std::string> assignments;
  if (!sources.case_name.empty()) assignments.push_back("run.case=" + sources.case_name);
  if (!sources.preset.empty()) assignments.push_back("run.preset=" + sources.preset);
  assignments.insert(assignments.end(), sources.assignments.begin(), sources.assignments.end());
  for (const std::string& assignment : assignments) {
    for (const auto& [key, value] : parse_assignment(assignment)) command_line_[key] = value;
  }
}

Parameters Configuration::loaded(const Settings& file, const std::set<std::string>& bare) const {
  Parameters parameters;
  parameters.load(without(preset_, bare), Source::text);
  parameters.load(file, Source::file);
  parameters.load(command_line_, Source::command_line);
  read_selection(*problem_, parameters);
  return parameters;
}

Configuration Configuration::fresh(const Problem& problem, const ParameterSources& sources,
                                   const std::set<std::string>& held, const std::string& ignored) {
  Configuration c(problem, sources);
  c.parameters_ = c.loaded(c.file_, {});
  c.selection_ = read_selection(problem, c.parameters_);
  c.preset_ = preset_values(problem, c.selection_);
  // A run that was saved before there was a choice took one step for all levels.
  if (began_as_saved_config(c.file_text_) && !c.file_.contains(keys::per_level) &&
      c.file_text_.find(keys::per_level) == std::string::npos)
    c.preset_.erase(keys::per_level);
  c.parameters_ = c.loaded(c.file_, {});
  if (const auto origins = read_origins(c.file_text_, c.file_)) {
    c.saved_ = *origins;
    if (std::erase_if(c.file_, [&](const auto& entry) {
          return split(entry.first, '.').front() == ignored && !origins->is_users(entry.first);
        }) > 0)
      c.parameters_ = c.loaded(c.file_, {});
    if (!c.repeats_saved_run()) c.release_derived_values(held);
    c.warn_if_file_hides_preset({origins->case_name, origins->method, origins->preset});
  } else if (c.file_.contains("run.config_version") &&
             (began_as_saved_config(c.file_text_) || c.file_.contains("run.checkpoint_interval"))) {
    c.is_unmarked_ = true;
    c.warn_if_file_hides_preset({word_in(c.file_, "run.case"),
                                 word_in(c.file_, "run.method") == "sph" ? "sph" : "amr",
                                 word_in(c.file_, "run.preset")});
  }
  for (const auto& entry : c.command_line_) c.saved_.give_to_user(entry.first);
  return c;
}

Configuration Configuration::continuing(const Problem& problem, const ParameterSources& sources,
                                        const std::string& stored) {
  Configuration c(problem, sources);
  c.is_continued_ = true;
  c.preset_ = parse_toml(stored, "the checkpoint", "");
  const auto origins = read_origins(stored, c.preset_);
  c.is_unmarked_ = !origins;
  c.saved_ = origins.value_or(Origins());
  for (const char* limit : {"run.max_steps", "run.max_wall_time"})
    c.preset_[limit] = {{"0"}, false, "the restart"};
  // Only what the user gave in a saved file can differ from the run on purpose.
  if (const auto in_file = read_origins(c.file_text_, c.file_)) {
    std::erase_if(c.file_, [&](const auto& entry) {
      return in_file->from_default.contains(entry.first) && c.preset_.contains(entry.first);
    });
  }
  for (const Settings* given : {&c.file_, &c.command_line_}) {
    for (const auto& [key, value] : *given) {
      if (!c.preset_.contains(key) || !agree(value, c.preset_.at(key))) c.saved_.give_to_user(key);
    }
  }
  c.parameters_ = c.loaded(c.file_, {});
  c.selection_ = read_selection(problem, c.parameters_);
  return c;
}

/// Such a run keeps every value, so that it can be repeated when a later version has other
/// defaults.
bool Configuration::repeats_saved_run() const {
  return is_unedited_config(file_text_) && std::ranges::all_of(command_line_, [&](const auto& set) {
           return limits_sitting(set.first) ||
                  (selects(set.first) &&
                   word_in(file_, set.first) == word_in(command_line_, set.first));
         });
}

void Configuration::release_derived_values(const std::set<std::string>& held) {
  // The file overrides the preset, but not with the values of another case or method.
  const bool is_same_kind =
      saved_.case_name == selection_.case_name && saved_.method == selection_.method;
  std::set<std::string> released = saved_.from_default;
  if (!is_same_kind) released.insert(saved_.from_preset.begin(), saved_.from_preset.end());
  for (const std::string& key : held) released.erase(key);
  for (const std::string& key : released) {
    file_.erase(key);
    saved_.give_to_user(key);
  }
  for (const auto& [key, formula] : saved_.formulas) {
    if (held.contains(key)) continue;
    Setting& value = file_.at(key);
    const Setting given = parsed(formula);
    value = {given.items, given.is_array, value.origin};
  }
  parameters_ = loaded(file_, is_same_kind ? released : std::set<std::string>());
}

void Configuration::warn_if_file_hides_preset(const Selection& saved) {
  const char* key = saved.preset != selection_.preset                         ? "run.preset"
                    : is_unmarked_ && saved.case_name != selection_.case_name ? "run.case"
                    : is_unmarked_ && saved.method != selection_.method       ? "run.method"
                                                                              : nullptr;
  if (key == nullptr) return;
  const Settings before = preset_values(*problem_, saved);
  std::vector<std::string> hidden;
  for (const auto& [name, value] : preset_) {
    const bool is_new = !before.contains(name) || !agree(before.at(name), value);
    const bool is_from_file =
        file_.contains(name) ? is_unmarked_ || !saved_.is_users(name) : !parameters_.given(name);
    if (is_new && is_from_file && !command_line_.contains(name)) hidden.push_back(name);
  }
  if (hidden.empty()) return;
  warnings_.push_back(fmt::format(
      "changing {} has no effect on {}, since {} overrides the preset. Delete those lines there to "
      "get the preset's values.",
      key, join(hidden, ", "), file_name_));
}

void Configuration::resolve(const Declare& declare) {
  const bool needs_review = is_unmarked_ && !is_continued_;
  try {
    declare(parameters_, selection_.case_name);
  } catch (const InputError&) {
    if (needs_review) review_unmarked_file(declare);  // a stale value may be the cause
    throw;
  }
  if (needs_review) review_unmarked_file(declare);
}

/// Every value is kept. Those that the user would have got anyway are taken not to be the user's.
void Configuration::review_unmarked_file(const Declare& declare) {
  const auto kept = parameters_.resolved();
  std::set<std::string> derived;
  for (const auto& entry : kept) {
    const std::string& key = entry.first;
    const Parameters::Origin origin = parameters_.origin(key);
    if (origin.source != Source::file || selects(key)) continue;
    if (was_derived(key, parameters_)) derived.insert(key);
    if (!origin.is_usual) continue;
    (origin.usual_source == Source::text ? saved_.from_preset : saved_.from_default).insert(key);
    if (!origin.usual_formula.empty()) saved_.formulas[key] = origin.usual_formula;
  }
  Parameters followed = loaded(without(file_, derived), {});
  try {
    declare(followed, selection_.case_name);
  } catch (const InputError&) {
    // The keys that were read before the error can still be compared.
  }
  std::vector<std::string> stale;
  for (const auto& [key, value] : followed.resolved()) {
    if (!derived.contains(key) || agree(parsed(value), parsed(kept.at(key)))) continue;
    stale.push_back(fmt::format("  {} = {}, where they give {}", key, kept.at(key), value));
  }
  if (stale.empty()) return;
  warnings_.push_back(fmt::format(
      "{} does not tell which of its values were derived, as it was saved by version 0.1 or has "
      "lost its comments. These are used as they stand, but may be stale beside the other "
      "parameters:\n{}\nDelete those lines from the file to have them follow.",
      file_name_, join(stale, "\n")));
}

Settings Configuration::users_settings() const {
  Settings settings = command_line_;
  for (const auto& [key, value] : file_) {
    if (saved_.is_users(key) && !(is_continued_ && is_unmarked_)) settings.emplace(key, value);
  }
  return settings;
}

std::string Configuration::to_toml() const {
  if (is_continued_ && is_unmarked_) return parameters_.to_toml();  // there is nothing to go by
  Origins origins{selection_.case_name, selection_.method, selection_.preset};
  for (const auto& entry : parameters_.resolved()) {
    const std::string& key = entry.first;
    if (selects(key)) continue;
    const Parameters::Origin origin = parameters_.origin(key);
    if (origin.source < Source::text || saved_.from_default.contains(key)) {
      origins.from_default.insert(key);
      continue;
    }
    if (saved_.from_preset.contains(key) || (origin.source == Source::text && !is_continued_))
      origins.from_preset.insert(key);
    if (saved_.formulas.contains(key)) origins.formulas[key] = saved_.formulas.at(key);
    if (!origin.formula.empty()) origins.formulas[key] = origin.formula;
  }
  return with_origins(parameters_.to_toml(), origins);
}

std::vector<std::string> Configuration::likely_slips() const {
  const auto declared = parameters_.resolved();
  std::vector<std::string> slips;
  for (const auto& [key, value] : users_settings()) {
    if (!declared.contains(key) || limits_sitting(key) || key == "run.min_step") continue;
    const std::string unit = parameters_.origin(key).forgotten_unit;
    if (unit.empty()) continue;
    slips.push_back(fmt::format(
        "{} = {} has no unit, so it is read as cgs and is far from its usual value. Did you mean "
        "{}?",
        key, value.shown(),
        value.is_array ? "them in " + unit : fmt::format("\"{} {}\"", value.items[0], unit)));
  }
  return slips;
}

std::vector<std::string> Configuration::warnings() const {
  std::vector<std::string> all = warnings_;
  std::ranges::copy(likely_slips(), std::back_inserter(all));
  std::ranges::copy(parameters_.warnings(), std::back_inserter(all));
  const Settings given = users_settings();
  for (const auto& [key, why] : parameters_.keys_without_effect()) {
    if (given.contains(key))
      all.push_back(fmt::format("{} = {} has no effect: {}.", key, given.at(key).shown(), why));
  }
  return all;
}

}  // namespace infall::cli
