#pragma once

#include <memory>
#include <string>

#include "solver/amr/config.hpp"
#include "solver/amr/diagnostics.hpp"
#include "solver/amr/gas/ambipolar.hpp"
#include "solver/amr/gas/gas_solver.hpp"
#include "solver/amr/gas/gravity_work.hpp"
#include "solver/amr/mesh/state.hpp"
#include "solver/amr/poisson/self_gravity.hpp"
#include "solver/amr/sinks/creation.hpp"
#include "solver/gravity/ewald.hpp"

namespace infall::solver {

/// The gas, the sinks and the time step; no files. Every function that changes it is collective.
class Simulation {
 public:
  static constexpr const char* element_name = "cells";

  Simulation(MeshConfig config, Setup setup);

  /// Builds the initial mesh and state from the set-up.
  void start();
  /// Goes on from a state() that has been filled from a checkpoint.
  void resume();
  /// Takes the longest step that is allowed and does not pass `limit`, which it will meet exactly.
  void step_towards(double limit);
  /// Between steps: switches self-gravity, the creation of sinks or refinement on or off.
  void reconfigure(MeshConfig config);
  /// Finds the forces and the diagnostics of the present state anew, as it needs after that.
  void renew_forces();

  const MeshConfig& config() const { return config_; }
  State& state() { return state_; }
  const State& state() const { return state_; }
  const Diagnostics& diagnostics() const { return diagnostics_; }
  /// Which creation checks turned dense cells away in the last step, as a sentence; or empty.
  std::string refusals() const;

 private:
  void step(double dt);
  void kick(double dt);
  void move_gas(double dt);
  void diffuse_field(double dt);
  void move_sinks(double dt);
  void accrete_gas(double dt);
  void merge();
  void adapt_mesh();
  void find_forces(double elapsed);
  bool form_sinks();
  void update_diagnostics();

  std::vector<int> wanted_depths() const;
  void cover_sinks();
  const EwaldCorrection* ewald();

  MeshConfig config_;
  Setup setup_;
  State state_;
  Diagnostics diagnostics_;
  GasSolver gas_;
  GravityWork gravity_work_;
  AmbipolarDiffusion ambipolar_;
  Halo halo_;
  SelfGravity gravity_;
  std::unique_ptr<EwaldCorrection> ewald_;
  decltype(Creation::refused) refused_{};
};

}  // namespace infall::solver
