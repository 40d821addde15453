// A run on the mesh whose gravity and sinks begin at Setup::gravity_time.
#pragma once

#include "solver/amr/simulation.hpp"

namespace infall::solver {

/// Until then nothing is refined on the Jeans length either. The change comes at the end of a step,
/// so the time of a checkpoint tells on which side of it that lies.
class LateGravity : public Simulation {
 public:
  LateGravity(const MeshConfig& config, const Setup& setup)
      : Simulation(config, setup), with_gravity_(config), time_(setup.gravity_time) {}

  void start() {
    reconfigure(without_gravity());
    Simulation::start();
  }

  void resume() {
    if (state().time < time_) reconfigure(without_gravity());
    Simulation::resume();
  }

  void step_towards(double limit) {
    if (state().time >= time_) return Simulation::step_towards(limit);
    Simulation::step_towards(std::min(limit, time_));
    if (state().time < time_) return;
    reconfigure(with_gravity_);
    renew_forces();
  }

 private:
  MeshConfig without_gravity() const {
    MeshConfig config = with_gravity_;
    config.gravity.enabled = config.sinks.creation = false;
    config.refinement.jeans_cells = 0;
    return config;
  }

  MeshConfig with_gravity_;
  double time_;
};

}  // namespace infall::solver
