// Panels that show one run of the cluster, or several over each other.
#pragma once

#include <string>
#include <vector>

#include "problems/cluster/cloud.hpp"
#include "problems/shared/sink_panels.hpp"
#include "verify/figures/figure.hpp"
#include "verify/runs/run_folder.hpp"

namespace infall::problems::cluster {

inline std::string time_label(const Cloud& cloud, double time) {
  return problems::time_label(time, cloud.free_fall_time);
}

verify::Panel map_panel(const Cloud& cloud, const verify::Snapshot& snapshot,
                        const std::string& title);

/// Enclosed mass, density and radial velocity, with a curve for each snapshot that is added.
struct ProfilePanels {
  ProfilePanels();
  void add(const Cloud& cloud, const verify::Snapshot& snapshot, const std::string& label,
           verify::Style style = verify::Style::line);

  verify::Panel mass, density, velocity;
};

/// The number of sinks and their mass in time, beside the paper's for the same methods.
verify::Figure growth(const Cloud& cloud, const std::vector<const verify::RunFolder*>& runs);

}  // namespace infall::problems::cluster
