// The solver's keys that set-ups and checks use too, named once. docs/parameters.md has their
// meaning.
#pragma once

#include <array>
#include <string>
#include <string_view>

namespace infall {

class Parameters;

namespace keys {
inline constexpr const char* problem_name = "run.problem";
inline constexpr const char* case_name = "run.case";
inline constexpr const char* preset = "run.preset";
inline constexpr const char* method = "run.method";
inline constexpr const char* companions = "run.companions";
inline constexpr const char* end_time = "run.end_time";
inline constexpr const char* snapshot_times = "run.snapshot_times";
inline constexpr const char* per_level = "step.per_level";
inline constexpr const char* courant = "step.courant";
inline constexpr const char* gravity_step = "step.gravity";
inline constexpr const char* box_size = "mesh.box_size";
inline constexpr const char* base_cells = "mesh.base_cells";
inline constexpr const char* levels = "mesh.levels";
inline constexpr const char* block_cells = "mesh.block_cells";
inline constexpr const char* equation_of_state = "gas.equation_of_state";
inline constexpr const char* gamma = "gas.gamma";
inline constexpr const char* frozen = "gas.frozen";
inline constexpr const char* jeans_cells = "refinement.jeans_cells";
inline constexpr const char* sink_cells = "refinement.sink_cells";
inline constexpr const char* self_gravity = "gravity.self_gravity";
inline constexpr const char* creation = "sinks.creation";
inline constexpr const char* accretion = "sinks.accretion";
inline constexpr const char* gravity_solver = "gravity.solver";
inline constexpr const char* gravity_boundary = "gravity.boundary";
inline constexpr const char* cleaning = "field.cleaning";
inline constexpr const char* ambipolar_diffusion = "field.ambipolar_diffusion";
inline constexpr const char* drag_coefficient = "field.drag_coefficient";
inline constexpr const char* ion_coefficient = "field.ion_coefficient";
inline constexpr const char* ion_exponent = "field.ion_exponent";
inline constexpr const char* accretion_recipe = "sinks.accretion_recipe";
inline constexpr const char* accretion_cells = "sinks.accretion_cells";
inline constexpr const char* accretion_radius = "sinks.accretion_radius";
inline constexpr const char* density_threshold = "sinks.density_threshold";
inline constexpr const char* softening_radius = "sinks.softening_radius";
inline constexpr const char* integrator = "sinks.integrator";
inline constexpr const char* gas_force = "sinks.gas_force";
inline constexpr const char* substep_factor = "sinks.substep_factor";
inline constexpr const char* max_alfven_speed = "sinks.most_alfven_speed";
inline constexpr const char* particles = "sph.particles";
inline constexpr const char* neighbours = "sph.neighbours";

/// "mesh.boundary_x" for axis 0, and so on around.
std::string boundary(int axis);
}  // namespace keys

/// The creation checks, in the order in which they are made: the cheapest first. The last is not
/// the paper's, and exists only in magnetised gas.
enum class CreationCheck {
  refinement,
  proximity,
  converging,
  potential_minimum,
  jeans,
  bound,
  flux
};
inline constexpr int creation_check_count = 7;
inline constexpr std::array<std::string_view, creation_check_count> creation_check_names{
    "refinement", "proximity", "converging", "potential_minimum", "jeans", "bound", "flux"};

namespace keys {
/// "sinks.checks.jeans" and so on.
std::string creation_check(int check);
}  // namespace keys

/// How a sink on the mesh chooses the gas that it takes.
enum class Recipe { threshold, bondi_hoyle, flux, ghost_cells, hybrid };
inline constexpr std::array<std::string_view, 5> recipe_names{"threshold", "bondi-hoyle", "flux",
                                                              "ghost-cells", "hybrid"};

/// Declares and reads `sinks.accretion_recipe`.
Recipe read_recipe(Parameters& parameters);

/// The default of `sinks.accretion_cells`.
constexpr double usual_accretion_cells(Recipe recipe) {
  return recipe == Recipe::bondi_hoyle || recipe == Recipe::flux ? 4
         : recipe == Recipe::hybrid                              ? 3
                                                                 : 2.5;
}

/// Whether `run.method` is "sph". It need not have been declared.
bool uses_sph(const Parameters& parameters);

}  // namespace infall
