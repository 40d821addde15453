// Momentum, angular momentum and energy of gas and sinks, with what has left the box counted back
// in.
#pragma once

#include <string>
#include <vector>

#include "suite/problem.hpp"

namespace infall::problems {

/// False for a run that was begun before the outflow was counted; its budgets then leave it out.
bool counts_outflow(const verify::RunFolder& run);

/// The change since the start, for each row of the history that has it. `column` is "px", "lz" or
/// the like.
std::vector<double> budget_change(const verify::RunFolder& run, const std::string& column);

/// The largest of any component, in any row. `quantity` is 'p' or 'l'.
double largest_change(const verify::RunFolder& run, char quantity);

/// Kinetic, thermal, potential and magnetic, less the work of any driving, for each row of the
/// history.
std::vector<double> total_energy(const verify::RunFolder& run);

// These add at most a note where their premise does not hold.

/// `scale` is the cloud's mass times its speed in free fall.
void check_momentum(const verify::RunFolder& run, double scale, cli::Verdict& verdict);

/// `scale` is that times its radius, and `why` is a clause on `tolerance`. Adds nothing in a
/// periodic box.
void check_angular_momentum(const verify::RunFolder& run, double scale, double tolerance,
                            const std::string& why, cli::Verdict& verdict);

/// Of an ideal gas in a run of ours, until a sink takes some. `tolerance` is a share of the deepest
/// potential energy.
void check_energy(const verify::RunFolder& run, double tolerance, cli::Verdict& verdict);

}  // namespace infall::problems
