// Bondi's (1952) steady inflow, started from the exact solution.
#pragma once

#include "problems/accretion/scene.hpp"
#include "reference/bondi.hpp"

namespace infall::problems::accretion {

struct Bondi {
  /// The run lasts while sound crosses the Bondi radius, or ten cells, `crossings` times.
  explicit Bondi(Parameters& parameters, double crossings = 5);

  Scene scene;
  double gamma;
  reference::BondiFlow flow;
  double tolerance;

  double duration;

  double exact_rate() const;

  /// `room` is added to the box on every side.
  solver::Setup set_up(Parameters& parameters, double room = 0) const;
  verify::ProblemScales scales() const { return scene.scales(duration); }
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;
  /// Of the rate against time, as yet with the exact one alone.
  verify::Panel rate_panel() const;
  verify::Series rate_of(const verify::RunFolder& run, const std::string& label) const;
};

}  // namespace infall::problems::accretion
