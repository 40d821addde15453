#include "solver/run/idle_keys.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/keys.hpp"
#include "common/parameters.hpp"
#include "common/text.hpp"

namespace infall::solver {
namespace {

class IdleKeys {
 public:
  IdleKeys(Parameters& parameters, const Config& config, const Setup& setup)
      : p_(parameters),
        c_(config),
        setup_(setup),
        is_sph_(config.method == GasMethod::sph),
        has_sinks_(config.sinks.creation || !setup.sinks.empty()),
        has_levels_(config.domain.finest_depth > config.domain.base_depth),
        refines_on_points_(!is_sph_ && has_levels_ && (has_sinks_ || !setup.foci.empty())) {}

  void of_method() {
    when(!is_sph_, "sph.*", "run.method is \"amr\"");
    when(is_sph_,
         "step.* refinement.* gravity.solver gravity.tolerance gravity.conserves_energy "
         "sinks.gas_force "
         "sinks.most_exact_sinks",
         "it is for the mesh, and run.method is \"sph\"");
    when(setup_.particles != nullptr, "sph.particles sph.kernel_cells", "the particles are given");
    when(c_.sph.particles > 0, "sph.kernel_cells", "sph.particles gives the number of particles");
    when(!c_.sinks.creation, "sph.kernel_cells", "sinks.creation is false");
    const bool is_cloud =
        !c_.domain.periodic(0) && !c_.domain.periodic(1) && !c_.domain.periodic(2);
    when(is_sph_ && is_cloud, "mesh.block_cells", "in SPH the mesh only sets the sinks' radius");
    when(is_sph_ && is_cloud && setup_.ambient.density > 0, "mesh.boundary_*",
         "in SPH particles leave the box freely, under the surroundings' pressure");
    when(is_sph_ && !has_sinks_, "mesh.levels",
         "in SPH the levels only set the sinks' radius, and sinks.creation is false");
  }

  void of_refinement() {
    const RefinementConfig& r = c_.refinement;
    when(!has_levels_, "refinement.* step.per_level step.most_substeps", "mesh.levels is 0");
    when(c_.frozen_gas, "step.per_level step.most_substeps", "gas.frozen is true");
    when(!c_.step.per_level, "step.most_substeps", "all levels take one time step");
    when(!r.shocks, "refinement.shock_jump", "refinement.shocks is false");
    when(!refines_on_points_, "refinement.sink_cells", no_sinks);
    const bool refines_on_gas =
        r.jeans_cells > 0 || r.shocks || setup_.always_refined || setup_.fill;
    when(!refines_on_points_ && r.jeans_cells == 0 && !r.shocks, "refinement.interval",
         "refinement.jeans_cells is 0 and refinement.shocks is false");
    if (is_sph_ || refines_on_gas || !setup_.foci.empty() || !setup_.sinks.empty()) return;
    const char* const why = "nothing asks for a finer level while refinement.jeans_cells is 0";
    when(!has_sinks_, "mesh.levels", why);
    if (has_levels_ && c_.sinks.creation && c_.sinks.makes(CreationCheck::refinement)) {
      p_.warn(fmt::format(
          "no sink can form: sinks.checks.refinement allows them on the finest level only, and {}.",
          why));
    }
  }

  void of_gas() {
    const std::string kind = p_.stored_text(keys::equation_of_state);
    const std::string why = fmt::format("gas.equation_of_state is \"{}\"", kind);
    when(kind != "ideal", "gas.gamma gravity.conserves_energy", why);
    when(kind != "polytropic", "gas.polytropic_densities gas.polytropic_exponents", why);
    when(c_.frozen_gas, "step.courant field.cleaning gravity.conserves_energy",
         "gas.frozen is true");
    when(!c_.field.ambipolar,
         "field.drag_coefficient field.ion_coefficient field.ion_exponent field.ionised_density "
         "field.most_stages",
         "field.ambipolar_diffusion is false");
  }

  void of_gravity() {
    const GravityConfig& g = c_.gravity;
    when(!g.enabled,
         "gravity.solver gravity.tolerance gravity.opening_angle gravity.conserves_energy",
         "gravity.self_gravity is false");
    when(!g.enabled && !has_sinks_, "gravity.boundary step.gravity",
         "gravity.self_gravity is false, and the run has no sinks");
    when(c_.domain.finest_depth == 0, "gravity.tolerance",
         "with these mesh.base_cells and mesh.levels the potential is found exactly");
    when(g.tree, "gravity.tolerance", "gravity.solver is \"tree\"");
    when(!g.tree && !is_sph_, "gravity.opening_angle", "gravity.solver is \"multigrid\"");
  }

  void of_sinks() {
    const SinkConfig& s = c_.sinks;
    when(!has_sinks_,
         "sinks.accretion sinks.merging sinks.density_threshold sinks.softening_radius "
         "sinks.integrator sinks.subcycling sinks.substep_factor sinks.gas_force sinks.most_* "
         "sinks.accretion_recipe sph.inner_radius",
         no_sinks);
    when(!has_sinks_ && !refines_on_points_,
         "sinks.accretion_cells sinks.accretion_radius step.sink_speed", no_sinks);
    when(!s.creation, "sinks.checks.* sinks.potential_includes_sinks", "sinks.creation is false");
    when(!s.accretion, "sinks.accretion_recipe sinks.most_alfven_speed sph.inner_radius",
         "sinks.accretion is false");
    const bool ignores_threshold =
        s.recipe == Recipe::bondi_hoyle || s.recipe == Recipe::ghost_cells;
    when(!s.creation && ignores_threshold && !c_.field.enabled, keys::density_threshold,
         "sinks.creation is false, and this sinks.accretion_recipe has no threshold");
    when(!s.subcycling, "sinks.substep_factor sinks.most_sinks_in_step",
         "sinks.subcycling is false");
    const bool moves_gas = s.creation || s.accretion || is_sph_;
    when(!moves_gas, "sinks.density_threshold", "sinks.creation and sinks.accretion are false");
    when(!moves_gas && !s.merging && !has_levels_ && s.softening_radius != s.accretion_radius,
         "sinks.accretion_cells sinks.accretion_radius",
         "sinks.creation, sinks.accretion and sinks.merging are false, and sinks.softening_radius "
         "has a value of its own");
    const double radius = p_.stored_number(keys::accretion_cells) * c_.domain.finest_cell();
    if (std::abs(s.accretion_radius / radius - 1) <= 1e-12) return;
    when(true, keys::accretion_cells,
         fmt::format("sinks.accretion_radius = {:g} cm overrides it", s.accretion_radius));
    when(is_sph_ && c_.sph.particles > 0, "mesh.levels mesh.base_cells",
         "in SPH sinks.accretion_radius and sph.particles override it");
  }

  void of_output() {
    const std::vector<double>& times = c_.run.snapshot_times;
    const auto late = times.end() - std::ranges::upper_bound(times, c_.run.end_time);
    when(late > 0, "run.snapshot_times",
         fmt::format("{} beyond run.end_time = {:g} s",
                     late == std::ssize(times) ? "it lies" : "in part, as some of it lies",
                     c_.run.end_time));
  }

 private:
  static constexpr const char* no_sinks = "the run has no sinks, as sinks.creation is false";

  /// `keys` are separated by blanks, and one may end in "*".
  void when(bool is_idle, std::string_view keys, const std::string& why) {
    if (!is_idle) return;
    for (const std::string_view key : split(keys, ' ')) {
      const std::string_view start = key.substr(0, key.find('*'));
      for (const auto& entry : declared_) {
        if (start == key ? entry.first == key : entry.first.starts_with(start))
          p_.without_effect(entry.first, why);
      }
    }
  }

  Parameters& p_;
  const Config& c_;
  const Setup& setup_;
  const bool is_sph_, has_sinks_, has_levels_, refines_on_points_;
  const std::map<std::string, std::string> declared_ = p_.resolved();
};

}  // namespace

void note_idle_keys(Parameters& parameters, const Config& config, const Setup& setup) {
  IdleKeys idle(parameters, config, setup);
  idle.of_method();
  idle.of_refinement();
  idle.of_gas();
  idle.of_gravity();
  idle.of_sinks();
  idle.of_output();
}

}  // namespace infall::solver
