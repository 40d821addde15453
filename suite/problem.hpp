// How a problem presents itself to the programs.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "common/keys.hpp"
#include "verify/checks/check.hpp"
#include "verify/figures/figure.hpp"
#include "verify/runs/run_folder.hpp"

namespace infall::cli {

struct Verdict {
  std::vector<verify::Check> checks;
  std::vector<verify::Note> notes;

  /// Adds the check that `measure` makes of the claim, or a failure if a file cannot be read.
  void add(const verify::Claim& claim,
           const std::function<verify::Check(const verify::Claim&)>& measure) {
    checks.push_back(verify::guarded(claim, [&] { return measure(claim); }));
  }
};

/// A figure's file name, and how to make it; that may throw InputError.
struct Drawing {
  std::string name;
  std::function<verify::Figure()> draw;
};

/// A further run that a case's checks need, such as the same one on a coarser mesh. It has the
/// resolved parameters of the main run but for `assignments`, and no verdict of its own.
struct Companion {
  std::string name;
  std::vector<std::string> assignments;  ///< each "KEY=VALUE"
};

/// Holds a folder for each companion of the run in `folder`, by its name.
inline std::filesystem::path companions_folder(const std::filesystem::path& folder) {
  return folder / "companions";
}

/// False too for a run from before its problem had any.
inline bool makes_companions(const Parameters& resolved) {
  const bool is_known =
      resolved.given(keys::companions) || resolved.resolved().contains(keys::companions);
  return is_known && resolved.stored_flag(keys::companions);
}

/// The half of a problem that needs no solver: it reads a finished run's files.
struct Problem {
  std::string_view name;  ///< as in "sis-shu"
  std::string_view summary;
  /// TOML. Each later table overrides the earlier: `defaults`, `presets.PRESET`,
  /// `cases.CASE.defaults`, `cases.CASE.PRESET`. `cases.CASE.about` describes a case. If
  /// `run.method` is "sph", the same four tables below `with_sph` follow.
  std::string_view presets;
  /// Besides the checks that every run gets.
  std::function<Verdict(const verify::RunFolder&)> check;
  std::function<std::vector<Drawing>(const verify::RunFolder&)> figures;
  /// Given the main run's resolved parameters. A problem that has this gets `run.companions`.
  std::function<std::vector<Companion>(const Parameters&)> companions{};
  /// Only if other codes' sinks can be graded: declares every key that `check` and `figures` read,
  /// since no solver will.
  std::function<void(Parameters&, const verify::ForeignHistory&)> declare_for_grading{};
  /// Only if their gas can be graded too. It gets a copy of the parameters so declared.
  std::function<verify::ProblemScales(Parameters&)> scales{};

  std::vector<Companion> wanted_companions(const Parameters& resolved) const {
    if (!companions || !makes_companions(resolved)) return {};
    return companions(resolved);
  }
};

}  // namespace infall::cli
