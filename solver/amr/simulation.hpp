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
#include "solver/amr/sinks/level_pulls.hpp"
#include "solver/gravity/ewald.hpp"
#include "solver/parallel/exact_sum.hpp"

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
  void step();
  void substep();
  void plan_next_substep();
  void end_clock_and_apply_sources();

  void move_due_levels();
  void kick(const Levels& levels, const std::function<double(int)>& time);
  void finish_kicks();
  void move_gas(const GasStep& step);
  void diffuse_field(double dt);

  void kick_sinks(double dt);
  void move_sinks(double dt);
  void accrete_gas(double dt);
  void merge();
  bool form_sinks();

  void adapt_mesh();
  bool regrid(const std::vector<int>& depths);
  std::vector<int> wanted_depths(const Levels& levels) const;
  void cover_sinks();

  void extrapolate_potential();
  void find_forces();
  bool feels_gravity() const;
  double last_step_of(int b) const;
  /// All that gravity has given the gas and the sinks in this step. Collective.
  Vec3 impulse();

  void update_diagnostics();
  double longest_for_sources() const;
  const EwaldCorrection* ewald();

  MeshConfig config_;
  Setup setup_;
  State state_;
  Schedule schedule_;
  Diagnostics diagnostics_;
  StepLimits limits_;
  GasSolver gas_;
  GravityWork gravity_work_;
  AmbipolarDiffusion ambipolar_;
  Halo halo_;
  SelfGravity gravity_;
  LevelPulls pulls_;
  std::unique_ptr<EwaldCorrection> ewald_;
  decltype(Creation::refused) refused_{};

  // Of the step that is under way.
  double start_time_ = 0;
  std::vector<double> potential_times_;  ///< by depth
  parallel::GlobalSums gas_impulse_{3};
  Vec3 sink_impulse_;
};

}  // namespace infall::solver
