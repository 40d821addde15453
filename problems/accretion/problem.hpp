#pragma once

#include "problems/accretion/scene.hpp"
#include "problems/shared/grading.hpp"
#include "suite/cases.hpp"

namespace infall::problems::accretion {

extern const char* const presets;

/// Each file has its case's set-up, checks and figure.
void add_bondi(cli::Cases& cases);
void add_bondi_hoyle(cli::Cases& cases);
void add_disc(cli::Cases& cases);
void add_friction(cli::Cases& cases);
void add_invariance(cli::Cases& cases);

inline const cli::Cases& cases() {
  static const cli::Cases all = [] {
    cli::Cases list;
    for (const auto add : {add_bondi, add_bondi_hoyle, add_disc, add_friction, add_invariance})
      add(list);
    return list;
  }();
  return all;
}

inline cli::Problem problem() {
  cli::Problem whole = cases().problem(
      "accretion", "A sink in slow, moving or rotating gas, where its recipe matters", presets);
  whole.declare_for_grading = [](Parameters& parameters, const verify::ForeignHistory&) {
    parameters.suggest("checks.sharp", false);
    cases().declare(parameters);
    declare_accretion_radius(parameters, 2.5 * Scene(parameters, 1).cell());
  };
  whole.scales = [](Parameters& parameters) { return cases().scales(parameters); };
  return whole;
}

}  // namespace infall::problems::accretion
