// Panels that show how a cloud's sinks grow.
#pragma once

#include <string>
#include <vector>

#include "verify/figures/figure.hpp"
#include "verify/runs/run_folder.hpp"

namespace infall::problems {

std::string time_label(double time, double free_fall_time);
std::string counted_sinks(std::size_t sinks);

/// Rows of a histogram and a cumulative distribution, all with one range of mass.
class MassFunctions {
 public:
  void begin_row(const std::string& histogram_title, const std::string& cumulative_title);
  /// `masses` are in grams, and rise.
  void add(const std::vector<double>& masses, const std::string& label = "",
           verify::Style style = verify::Style::line);
  /// Throws InputError if there is no row.
  verify::Figure figure(const std::string& title) const;

 private:
  std::vector<verify::Panel> panels_;
  verify::Axis mass_{.label = "Sink mass [M_{☉}]", .log = true};
};

/// The number of sinks and their share of the cloud in time, with a curve for each run that is
/// added.
class GrowthPanels {
 public:
  GrowthPanels(double cloud_mass, double free_fall_time);
  void add(const verify::RunFolder& run, const std::string& label, int shade);

  verify::Panel count, mass;

 private:
  double cloud_mass_, free_fall_time_;
};

}  // namespace infall::problems
