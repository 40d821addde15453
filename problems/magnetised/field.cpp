#include "problems/magnetised/field.hpp"

#include "common/keys.hpp"
#include "problems/shared/measures.hpp"
#include "verify/checks/results.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems::magnetised {

using namespace verify;

double collision_rate(const Parameters& resolved, double density) {
  return resolved.stored_number(keys::drag_coefficient) *
         resolved.stored_number(keys::ion_coefficient) *
         std::pow(density, resolved.stored_number(keys::ion_exponent));
}

double largest_divergence(const RunFolder& run, double from, double to) {
  const std::vector<double>& time = run.history().column("time");
  const std::vector<double>& error = run.history().column("divergence_error");
  std::vector<double> within;
  for (std::size_t row = 0; row < time.size(); ++row) {
    if (time[row] >= from && time[row] <= to) within.push_back(error[row]);
  }
  return largest_magnitude(within);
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

void add_fallback_notes(const RunFolder& run, cli::Verdict& verdict) {
  Results results;
  try {
    results = read_results(run.path() / "results.json");
  } catch (const InputError&) {
    return;  // No check needs that file.
  }
  const auto count = [&](const char* name) { return static_cast<double>(results.counters[name]); };
  verdict.notes.push_back({"flux fallbacks", count("flux_fallbacks"), missing,
                           "times that a more diffusive flux had to keep the gas positive"});
  verdict.notes.push_back(
      {"floors", count("floors"), missing, "times that a density or pressure had to be raised"});
  if (!results.counters.contains("alfven_limited_cells")) return;
  verdict.notes.push_back({"cells at the Alfven limit", count("alfven_limited_cells"), missing,
                           "times that a sink gave a cell gas; see sinks.most_alfven_speed"});
}

Panel divergence_panel(const RunFolder& run, const std::string& time_label, double unit) {
  return {.x = {.label = time_label, .min = 0},
          .y = {.label = "rms of Δx div B / rms of B", .min = 0},
          .series = {{.x = scaled(run.history().column("time"), 1 / unit),
                      .y = run.history().column("divergence_error"),
                      .name = run.code()}}};
}

}  // namespace infall::problems::magnetised
