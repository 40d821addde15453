#include "suite/judge.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "common/console.hpp"
#include "common/files.hpp"
#include "verify/checks/check_table.hpp"
#include "verify/figures/figure_files.hpp"

namespace infall::cli {
namespace {

namespace fs = std::filesystem;

verify::Check check_companions(const verify::RunFolder& run, const std::vector<Companion>& all) {
  const verify::Claim claim{"companions that finish and keep their mass",
                            "Each must pass the checks that every run gets",
                            "The case's list of companion runs"};
  return verify::guarded(claim, [&] {
    double sound = 0;
    for (const Companion& companion : all) {
      const verify::RunFolder other(companions_folder(run.path()) / companion.name);
      if (verify::all_passed(verify::common_checks(other))) ++sound;
    }
    return verify::check_absolute(claim, sound, static_cast<double>(all.size()), 0);
  });
}

void add_companions(const Problem& problem, const verify::RunFolder& run, Verdict& verdict) {
  if (const auto companions = problem.wanted_companions(run.config()); !companions.empty()) {
    verdict.checks.push_back(check_companions(run, companions));
  } else if (problem.companions) {
    if (const auto left_out = problem.companions(run.config()); !left_out.empty()) {
      verdict.notes.push_back({.name = "companion runs left out",
                               .value = static_cast<double>(left_out.size()),
                               .text = "So are the checks that need them; see run.companions."});
    }
  }
}

}  // namespace

void judge(const Problem& problem, const fs::path& folder, verify::Results& results) {
  const verify::RunFolder run(folder);
  evaluate(problem, run, results);
  publish(problem, run, results);
}

void evaluate(const Problem& problem, const verify::RunFolder& run, verify::Results& results) {
  Verdict verdict;
  try {
    if (problem.check) verdict = problem.check(run);
    if (run.foreign() == nullptr) add_companions(problem, run, verdict);
  } catch (const InputError& error) {
    verdict.checks = {
        verify::not_evaluated({"the run's files can be checked", "", ""}, error.what())};
  }
  if (run.foreign_gas() != nullptr &&
      std::ranges::none_of(verdict.checks, &verify::Check::supported)) {
    verdict.checks.push_back(verify::not_evaluated({"checks of this problem", "", ""},
                                                   "the files support none of them"));
  }
  for (const verify::Check& check : verify::common_checks(run)) verdict.checks.push_back(check);
  results.checks.clear();
  results.notes = verdict.notes;
  for (const verify::Note& note : verify::common_notes(run)) results.notes.push_back(note);
  for (const verify::Check& check : verdict.checks) {
    if (check.supported) {
      results.checks.push_back(check);
    } else {
      results.notes.push_back(
          {.name = std::string(verify::unmade_check) + check.name, .text = check.obstacle});
    }
  }
}

void publish(const Problem& problem, const verify::RunFolder& run, const verify::Results& results) {
  const fs::path& folder = run.path();
  verify::write_results(folder / "results.json", results);

  std::set<std::string> said;
  const auto attempt = [&](const std::string& what,
                           const std::function<std::optional<std::string>()>& draw) {
    std::optional<std::string> trouble;
    try {
      trouble = draw();
    } catch (const verify::Unsupported&) {
      return;
    } catch (const InputError& error) {
      trouble = fmt::format("could not draw {}: {}", what, error.what());
    }
    if (trouble && said.insert(*trouble).second) console::warn(*trouble);
  };
  remove_abandoned_files(folder / "figures", verify::is_figure_file);
  if (!problem.figures) return;
  attempt("the figures", [&] {
    for (const Drawing& drawing : problem.figures(run)) {
      attempt(drawing.name,
              [&] { return verify::save(drawing.draw(), folder / "figures", drawing.name); });
    }
    return std::nullopt;
  });
}

}  // namespace infall::cli
