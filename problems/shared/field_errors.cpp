#include "problems/shared/field_errors.hpp"

#include "verify/checks/results.hpp"
#include "verify/figures/series.hpp"

namespace infall::problems {

using namespace verify;

double largest_divergence(const RunFolder& run, double from, double to) {
  const std::vector<double>& time = run.history().column("time");
  const std::vector<double>& error = run.history().column("divergence_error");
  std::vector<double> within;
  for (std::size_t row = 0; row < time.size(); ++row) {
    if (time[row] >= from && time[row] <= to) within.push_back(error[row]);
  }
  return largest_magnitude(within);
}

double divergence_below_threshold(const RunFolder& run) {
  // Rows up to the first in which the Jeans length is no longer resolved.
  const Table& history = run.history();
  const double threshold = run.config().stored_number(keys::density_threshold);
  const auto& density = history.column("max_density");
  const auto last = std::find_if(density.begin(), density.end() - 1,
                                 [&](double peak) { return peak > threshold; });
  return largest_divergence(run, 0, history.column("time")[last - density.begin()]);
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

}  // namespace infall::problems
