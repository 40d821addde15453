#include "problems/magnetised/field.hpp"

#include "common/keys.hpp"
#include "problems/shared/measures.hpp"

namespace infall::problems::magnetised {

using namespace verify;

double collision_rate(const Parameters& resolved, double density) {
  return resolved.stored_number(keys::drag_coefficient) *
         resolved.stored_number(keys::ion_coefficient) *
         std::pow(density, resolved.stored_number(keys::ion_exponent));
}

void add_divergence_check(const RunFolder& run, double limit, const std::string& reason,
                          cli::Verdict& verdict) {
  verdict.add(
      {"divergence error", "The largest rms of dx div B over the rms of B. " + reason,
       "A field has no divergence"},
      [&](const Claim& claim) { return check_at_most(claim, largest_divergence(run), limit); });
}

void add_planar_divergence_check(const RunFolder& run, cli::Verdict& verdict) {
  add_divergence_check(run, 1e-12, "In one dimension only round-off can make any", verdict);
}

void add_wave_divergence_check(const RunFolder& run, const Mode& mode, double amplitude,
                               cli::Verdict& verdict) {
  add_divergence_check(run, amplitude * truncation_error(run, mode),
                       "An error of the amplitude times (k dx)^2 / 6 may jump at a level boundary",
                       verdict);
}

double truncation_error(const RunFolder& run, const Mode& mode) {
  return std::pow(norm(mode.wave_vector()) * run.base_cell_size(), 2) / 6;
}

}  // namespace infall::problems::magnetised
