#include "solver/run/config.hpp"

#include <fmt/core.h>

#include "common/keys.hpp"
#include "common/parameters.hpp"
#include "solver/amr/sources/driving.hpp"
#include "solver/parallel/ranks.hpp"
#include "solver/run/idle_keys.hpp"

namespace infall::solver {
namespace {

void check_sinks(const std::vector<Sink>& sinks, const Domain& domain) {
  for (const Sink& sink : sinks) {
    if (domain.box().distance_to(domain.nearest_image(sink.position)) > 0) {
      throw InputError(
          fmt::format("mesh.box_size: a sink starts outside the box, at ({:g}, {:g}, {:g}) cm",
                      sink.position.x, sink.position.y, sink.position.z));
    }
  }
}

/// Throws InputError if the run asks for something that only the mesh can do.
void check_sph_can_run(const Config& config, const Setup& setup) {
  const auto refuse = [](const std::string& what, const std::string& remedy) {
    throw InputError(fmt::format("run.method = \"sph\" {}; {}", what, remedy));
  };
  const std::string use_mesh = "use run.method = \"amr\"";
  if (parallel::rank_count() > 1) {
    refuse(fmt::format("runs in one process, not {}", parallel::rank_count()),
           "start it without mpirun, and set OMP_NUM_THREADS to use more cores");
  }
  if (setup.driving) refuse("cannot drive turbulence", use_mesh);
  if (setup.gravity_time > 0) refuse("cannot switch gravity on during a run", use_mesh);
  if (setup.magnetic_field) refuse("has no magnetic field", use_mesh);
  if (config.sinks.recipe != Recipe::threshold) {
    refuse(fmt::format("takes whole particles, and cannot use {} = \"{}\"", keys::accretion_recipe,
                       recipe_names[static_cast<int>(config.sinks.recipe)]),
           "leave it at \"threshold\" or " + use_mesh);
  }
  if (config.frozen_gas) refuse("cannot hold the gas still (gas.frozen)", use_mesh);
  int periodic_axes = 0;
  for (int a = 0; a < 3; ++a) {
    periodic_axes += config.domain.periodic(a) ? 1 : 0;
    if (config.domain.boundary[a] != Boundary::reflecting) continue;
    refuse(fmt::format("has no walls (mesh.boundary_{} = \"reflecting\")", "xyz"[a]), use_mesh);
  }
  if (periodic_axes == 0) return;
  if (periodic_axes == 1) {
    refuse("cannot have just one periodic axis",
           "allowed are none for a cloud, two for a tube and three for a box");
  }
  if (config.gravity.enabled)
    refuse("has no gravity along periodic axes", "set gravity.self_gravity = false or " + use_mesh);
  if (config.sinks.creation || !setup.sinks.empty())
    refuse("has no sinks along periodic axes", "set sinks.creation = false or " + use_mesh);
}

/// Why the levels cannot step apart, or null.
const char* obstacle_to_level_steps(const Config& config) {
  if (config.field.ambipolar) return "ambipolar diffusion advances all levels together";
  if (config.gravity.enabled && config.gravity.tree)
    return "the tree finds all levels' gravity together";
  return nullptr;
}

/// Leaves the key as it was given, so that it counts again in a run without the obstacle.
void settle_level_steps(Parameters& parameters, Config& config) {
  const char* const obstacle = obstacle_to_level_steps(config);
  const bool has_use = config.method == GasMethod::amr && !config.frozen_gas &&
                       config.domain.finest_depth > config.domain.base_depth;
  if (config.step.per_level && has_use && obstacle != nullptr) {
    parameters.warn(
        fmt::format("all levels take one time step despite {}, as {}.", keys::per_level, obstacle));
  }
  config.step.per_level &= has_use && obstacle == nullptr;
}

}  // namespace

Config read_config(Parameters& parameters, const Setup& setup) {
  Config config;
  if (parameters.choice(keys::method, "amr", {"amr", "sph"},
                        "How the gas is represented: on an adaptive mesh, or by particles") ==
      "sph") {
    config.method = GasMethod::sph;
  }
  config.run = read_run_config(parameters);
  config.step = read_step_config(parameters);
  config.field = read_field_config(parameters, setup.magnetic_field != nullptr);
  config.domain = read_domain(parameters, config.field.cell_contents());
  check_sinks(setup.sinks, config.domain);
  for (int a = 0; a < 3; ++a) {
    if (config.domain.boundary[a] != Boundary::ambient || setup.ambient.density > 0) continue;
    throw InputError(
        fmt::format("mesh.boundary_{} = \"ambient\": this case has no surroundings; "
                    "allowed are outflow, reflecting and periodic",
                    "xyz"[a]));
  }
  config.refinement = read_refinement_config(parameters);
  config.eos = read_equation_of_state(parameters);
  config.frozen_gas = parameters.flag(keys::frozen, false,
                                      "Hold the gas still, while gravity and refinement go on");
  config.gravity = read_gravity_config(parameters, config.domain);
  config.sinks = read_sink_config(parameters, config.domain, setup.sound_speed);
  config.sources = read_source_terms(parameters, config);
  if (setup.driving) config.sources.push_back(make_driving(*setup.driving, config.domain));
  config.sph = read_sph_config(parameters);
  if (config.method == GasMethod::sph) check_sph_can_run(config, setup);
  settle_level_steps(parameters, config);
  note_idle_keys(parameters, config, setup);
  return config;
}

}  // namespace infall::solver
