#pragma once

#include "problems/shared/grading.hpp"
#include "suite/cases.hpp"
#include "verify/measures/periodic.hpp"

namespace infall::problems::methods {

extern const char* const presets;

/// For refuse_sph().
inline constexpr const char* tests_the_mesh =
    ", which tests the mesh; use \"amr\", or the case sod, isothermal-shock or evrard";

/// Each file has its cases' set-up, checks and figure.
void add_tubes(cli::Cases& cases);
void add_waves(cli::Cases& cases);
void add_poisson(cli::Cases& cases);
void add_free_fall(cli::Cases& cases);
void add_evrard(cli::Cases& cases);
void add_contact(cli::Cases& cases);
void add_colliding_flows(cli::Cases& cases);
void add_moving_sink(cli::Cases& cases);
void add_creation(cli::Cases& cases);
void add_accretion(cli::Cases& cases);

inline const cli::Cases& cases() {
  static const cli::Cases all = [] {
    cli::Cases list;
    for (const auto add :
         {add_tubes, add_waves, add_poisson, add_free_fall, add_evrard, add_contact,
          add_colliding_flows, add_moving_sink, add_creation, add_accretion})
      add(list);
    return list;
  }();
  return all;
}

inline cli::Problem problem() {
  cli::Problem whole =
      cases().problem("methods", "Each numerical method alone, against exact solutions", presets);
  whole.declare_for_grading = [](Parameters& parameters, const verify::ForeignHistory&) {
    require_case_with_sinks(parameters,
                            {"colliding-flows", "moving-sink", "creation", "accretion"});
    cases().set_up(parameters);  // for the defaults that it suggests
    parameters.number(keys::density_threshold, Dimension::density, 0, Range::non_negative(),
                      "That of the graded run");
    declare_end_time(parameters, 1);
    verify::declare_periods(parameters, "outflow", {1, 1, 1});
  };
  whole.scales = [](Parameters& parameters) {
    verify::ProblemScales scales = cases().scales(parameters);
    scales.time = parameters.stored_number(keys::end_time);
    return scales;
  };
  return whole;
}

}  // namespace infall::problems::methods
