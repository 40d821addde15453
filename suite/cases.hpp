// A problem whose cases have little in common declares each in a file of its own.
#pragma once

#include <map>
#include <string>

#include "suite/problem_main.hpp"

namespace infall::cli {

class Cases {
 public:
  /// `read` declares the case's own parameters and gives an object with set_up(parameters),
  /// check(run), figure(run) and, if it needs any, companions(parameters) and, if it can be graded,
  /// scales(). `name` is that of its table in presets.toml.
  template <class Read>
  void add(const std::string& name, Read read) {
    const auto stored = [read](Parameters copy) { return read(copy); };
    cases_[name] = {
        [read](Parameters& parameters) { read(parameters); },
        [read](Parameters& parameters) { return read(parameters).set_up(parameters); },
        [stored](const verify::RunFolder& run) { return stored(run.config()).check(run); },
        [stored](const verify::RunFolder& run) { return stored(run.config()).figure(run); },
        [=](const Parameters& resolved) -> std::vector<Companion> {
          if constexpr (requires { stored(resolved).companions(resolved); })
            return stored(resolved).companions(resolved);
          return {};
        },
        [=](const Parameters& resolved) -> verify::ProblemScales {
          if constexpr (requires { stored(resolved).scales(); }) return stored(resolved).scales();
          return {};
        }};
  }

  /// The same for a class whose constructor reads them.
  template <class Test>
  void add(const std::string& name) {
    add(name, [](Parameters& parameters) { return Test(parameters); });
  }

  /// It refers to these cases, which must outlive it.
  Problem problem(std::string_view name, std::string_view summary, std::string_view presets) const;
  solver::Setup set_up(Parameters& parameters) const;
  /// Only the chosen case's own parameters, as grading needs them.
  void declare(Parameters& parameters) const { chosen(parameters).declare(parameters); }
  verify::ProblemScales scales(const Parameters& resolved) const {
    return chosen(resolved).scales(resolved);
  }

 private:
  struct Case {
    std::function<void(Parameters&)> declare;
    std::function<solver::Setup(Parameters&)> set_up;
    std::function<Verdict(const verify::RunFolder&)> check;
    std::function<verify::Figure(const verify::RunFolder&)> figure;
    std::function<std::vector<Companion>(const Parameters&)> companions;
    std::function<verify::ProblemScales(const Parameters&)> scales;
  };
  const Case& chosen(const Parameters& parameters) const;

  std::map<std::string, Case> cases_;
};

}  // namespace infall::cli
