#pragma once

#include "suite/cases.hpp"

namespace infall::problems::magnetised {

extern const char* const presets;

/// Why `field.cleaning` does nothing in a tube.
inline constexpr const char* plane_flow = "the flow is plane, so no divergence arises";

/// Each file has its cases' set-up, checks and figure.
void add_alfven_wave(cli::Cases& cases);
void add_shock_tube(cli::Cases& cases);
void add_field_loop(cli::Cases& cases);
void add_c_shock(cli::Cases& cases);
void add_damped_wave(cli::Cases& cases);
void add_cores(cli::Cases& cases);

/// Of the cores, which alone have sinks.
void declare_for_grading(Parameters& parameters, const verify::ForeignHistory& history);
verify::ProblemScales scales(Parameters& parameters);

inline const cli::Cases& cases() {
  static const cli::Cases all = [] {
    cli::Cases list;
    for (const auto add :
         {add_alfven_wave, add_shock_tube, add_field_loop, add_c_shock, add_damped_wave, add_cores})
      add(list);
    return list;
  }();
  return all;
}

inline cli::Problem problem() {
  cli::Problem whole = cases().problem(
      "magnetised", "Ideal MHD, ambipolar diffusion, and sinks in magnetised gas", presets);
  whole.declare_for_grading = declare_for_grading;
  whole.scales = scales;
  return whole;
}

}  // namespace infall::problems::magnetised
