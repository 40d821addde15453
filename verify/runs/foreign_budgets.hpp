// What another code's snapshots and sinks add up to, and the checks that every such run gets.
#pragma once

#include "verify/runs/run_folder.hpp"

namespace infall::verify {

/// Like history.csv, with a row for each snapshot: time, cells, gas_mass, sink_mass, px to lz and
/// max_density. The sinks' share of a total is NaN at a time for which the files do not give it.
Table history_of(const ForeignGas& gas, const ForeignHistory& sinks);

/// Of a run with gas. Both throw Unsupported if the files cannot tell.
Check check_files_reach_end(const Claim& claim, const RunFolder& run);
Check check_mass_in_files(Claim claim, const RunFolder& run);

}  // namespace infall::verify
