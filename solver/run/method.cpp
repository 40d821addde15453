#include "solver/run/method.hpp"

#include "solver/amr/checkpoint.hpp"
#include "solver/amr/simulation.hpp"
#include "solver/amr/snapshot.hpp"
#include "solver/run/late_gravity.hpp"
#include "solver/sph/checkpoint.hpp"
#include "solver/sph/simulation.hpp"
#include "solver/sph/snapshot.hpp"

namespace infall::solver {
namespace {

namespace fs = std::filesystem;

void write_snapshot_of(const Simulation& simulation, const fs::path& path) {
  write_snapshot(path, simulation.state(), simulation.config().eos);
}

void write_snapshot_of(const sph::Simulation& simulation, const fs::path& path) {
  sph::write_snapshot(path, simulation.state(), simulation.config().domain,
                      simulation.config().eos);
}

template <class Solver>
class MethodOf final : public Method {
 public:
  MethodOf(const auto& config, const Setup& setup) : solver_(config, setup) {}

  void start() override { solver_.start(); }
  RestartRecord resume(const fs::path& checkpoint) override {
    RestartRecord restart_record = read_checkpoint(checkpoint, solver_.state());
    solver_.resume();
    return restart_record;
  }
  void step_towards(double limit) override { solver_.step_towards(limit); }

  const SharedConfig& config() const override { return solver_.config(); }
  const char* element_name() const override { return Solver::element_name; }
  RunState& state() override { return solver_.state(); }
  const RunState& state() const override { return solver_.state(); }
  const Diagnostics& diagnostics() const override { return solver_.diagnostics(); }
  std::string refusals() const override { return solver_.refusals(); }

  void save_snapshot(const fs::path& path) const override { write_snapshot_of(solver_, path); }
  void save_checkpoint(const fs::path& path, const RestartRecord& restart_record) const override {
    write_checkpoint(path, solver_.state(), restart_record);
  }

 private:
  Solver solver_;
};

}  // namespace

std::unique_ptr<Method> Method::make(const Config& config, const Setup& setup) {
  if (config.method == GasMethod::sph)
    return std::make_unique<MethodOf<sph::Simulation>>(config.for_particles(), setup);
  if (setup.gravity_time > 0) return std::make_unique<MethodOf<LateGravity>>(config, setup);
  return std::make_unique<MethodOf<Simulation>>(config, setup);
}

}  // namespace infall::solver
