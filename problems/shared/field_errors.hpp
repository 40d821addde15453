// How far a run's field is from having no divergence, and how often its gas had to be mended.
#pragma once

#include <limits>
#include <string>

#include "suite/problem.hpp"

namespace infall::problems {

/// The largest `divergence_error` in the history between two times.
double largest_divergence(const verify::RunFolder& run, double from = 0,
                          double to = std::numeric_limits<double>::infinity());
/// The same until gas first passes `sinks.density_threshold`.
double divergence_below_threshold(const verify::RunFolder& run);

/// How often the solver had to keep the gas positive.
void add_fallback_notes(const verify::RunFolder& run, cli::Verdict& verdict);

/// The divergence error against time, in units of `unit`.
verify::Panel divergence_panel(const verify::RunFolder& run, const std::string& time_label,
                               double unit = 1);

}  // namespace infall::problems
