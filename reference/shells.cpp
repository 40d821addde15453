// A staggered Lagrangian scheme: faces move by leapfrog, and shocks are spread by the quadratic
// viscosity of von Neumann and Richtmyer. Around the point mass the inflow is supersonic, so no
// inner boundary condition is needed: the innermost face falls freely, and once it has left its
// neighbour behind, the rest of its fall is known in closed form.
#include "reference/shells.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "common/error.hpp"

namespace infall::reference {
namespace {

constexpr double courant_number = 0.5;
constexpr double viscosity = 2;

/// The growth of the central density that counts as a point mass. The time then left is 1e-5.
constexpr double runaway_growth = 1e10;

/// The time to reach a point mass m from radius r, for a body of this energy that is falling in.
double time_to_centre(double m, double r, double energy) {
  const double z = std::min(-energy * r / m, 1.0);  // r over the radius at which it was at rest
  const double root = std::sqrt(std::abs(z));
  const double angle = z > 0 ? std::asin(root) : std::asinh(root);
  const double shape =
      std::abs(z) < 1e-4 ? 2.0 / 3 + z / 5 : (angle - root * std::sqrt(1 - z)) / (z * root);
  return shape * r * std::sqrt(r / (2 * m));
}

class Cloud {
 public:
  explicit Cloud(const ShellProblem& problem);
  ShellHistory run();

 private:
  void find_forces();
  void step();
  void record_crossings(double dt);
  void record_probed_mass();
  void watch_centre(double previous_time);
  bool core_is_self_gravitating() const;
  bool has_fallen_in(int face) const;
  void accrete();

  const ShellProblem& problem_;
  const int count_;
  int first_ = 0;  // The innermost face that has not been accreted.
  double time_ = 0, next_step_ = 0, runaway_density_ = 0;
  // Entry i belongs to shell i or its outer face; pressure_ ends with the outer pressure.
  std::vector<double> r_, v_, acceleration_, mass_, enclosed_, mobility_, density_, pressure_;
  int probed_faces_ = 0;  // How many faces are within the probe radius.
  ShellHistory history_{};
};

Cloud::Cloud(const ShellProblem& problem)
    : problem_(problem),
      count_(static_cast<int>(problem.shells.size())),
      v_(count_),
      acceleration_(count_),
      density_(count_),
      pressure_(count_ + 1, problem.outer_pressure) {
  double total = 0;
  for (const Shell& shell : problem.shells) {
    total += shell.mass;
    r_.push_back(shell.radius);
    mass_.push_back(shell.mass);
    enclosed_.push_back(total);
    mobility_.push_back(1 / shell.inertia);
    if (shell.radius < problem.probe_radius) ++probed_faces_;
  }
  find_forces();
  runaway_density_ = runaway_growth * density_[0];
  history_.peak_density = density_[0];
  history_.first_passage.add(-1 / std::sqrt(density_[0]), 0);
  history_.point_mass.add(0, 0);
  record_probed_mass();
}

void Cloud::find_forces() {
  // The leapfrog must resolve the dynamical time ever better as shells are added, or its error
  // would escape the resolution study. After the runaway, the shells' arrivals see to that.
  const double resolution = history_.formation_time ? 0.1 : std::min(0.1, 10.0 / count_);
  const auto update_shell = [this](int i, double inner_r, double inner_v) {
    const double width = r_[i] - inner_r;
    const double closing = std::max(inner_v - v_[i], 0.0);
    density_[i] = 3 * mass_[i] / (width * (r_[i] * (r_[i] + inner_r) + inner_r * inner_r));
    pressure_[i] = density_[i] * (1 + viscosity * closing * closing);
    return (1 + 4 * viscosity * closing) / width;
  };
  double rate = history_.formation_time ? 0 : update_shell(0, 0, 0);
  for (int i = first_ + 1; i < count_; ++i) {
    rate = std::max(rate, update_shell(i, r_[i - 1], v_[i - 1]));
  }
  if (history_.formation_time) pressure_[first_] = pressure_[first_ + 1];
  for (int i = first_; i < count_; ++i) {
    const double area = r_[i] * r_[i];
    acceleration_[i] =
        area * (pressure_[i] - pressure_[i + 1]) * mobility_[i] - enclosed_[i] / area;
  }
  const double r = r_[first_];
  const double fall_rate = std::max(-v_[first_], std::sqrt(enclosed_[first_] / r)) / r;
  next_step_ = std::min(courant_number / rate, resolution / fall_rate);
}

void Cloud::step() {
  const double dt = next_step_;
  if (!(time_ + dt > time_)) throw RunError("the spherical collapse's time step has vanished");
  for (int i = first_; i < count_; ++i) {
    v_[i] += dt / 2 * acceleration_[i];
    r_[i] += dt * v_[i];
  }
  time_ += dt;
  history_.updates += count_ - first_;
  record_crossings(dt);
  find_forces();
  for (int i = first_; i < count_; ++i) v_[i] += dt / 2 * acceleration_[i];
}

/// Each face that crosses the probe radius gives one exact point of the mass within it.
void Cloud::record_crossings(double dt) {
  const double probe = problem_.probe_radius;
  const auto record = [&](int i) {
    const double since = std::clamp((r_[i] - probe) / v_[i], 0.0, dt);
    history_.probed_mass.add(time_ - since, enclosed_[i]);
  };
  while (probed_faces_ < count_ && r_[probed_faces_] < probe) record(probed_faces_++);
  while (probed_faces_ > first_ && r_[probed_faces_ - 1] > probe) record(--probed_faces_);
}

/// Before the collapse, crossings are too rare to trace the mass within the probe radius.
void Cloud::record_probed_mass() {
  const int i = std::min(probed_faces_, count_ - 1);
  const double outside = std::max(std::pow(r_[i], 3) - std::pow(problem_.probe_radius, 3), 0.0);
  history_.probed_mass.add(time_, std::max(enclosed_[i] - density_[i] * outside / 3, 0.0));
}

/// A shock that converges on the centre also makes a high density, but of gas that rebounds. In a
/// runaway core m / r passes 2, its value in the singular sphere, on the way to 8.9 (Larson 1969).
bool Cloud::core_is_self_gravitating() const {
  for (int i = 0; i < count_ && density_[i] > 1e-4 * density_[0]; ++i) {
    if (enclosed_[i] > 2 * r_[i]) return true;
  }
  return false;
}

void Cloud::watch_centre(double previous_time) {
  if (density_[0] <= history_.peak_density) return;
  // The last record may be several oscillations old.
  history_.first_passage.add(-1 / std::sqrt(history_.peak_density), previous_time);
  history_.first_passage.add(-1 / std::sqrt(density_[0]), time_);
  history_.peak_density = density_[0];
  if (density_[0] < runaway_density_ || !core_is_self_gravitating()) return;
  history_.formation_time = time_;
  history_.peak_density = std::numeric_limits<double>::infinity();
  history_.point_mass.add(time_, 0);
}

bool Cloud::has_fallen_in(int face) const {
  if (face + 1 == count_ || r_[face] < r_[face + 1] / 2) return true;
  // Faces that a strong shock has pressed together arrive together, and never part.
  return r_[face] < -v_[face] * 1e-7 * time_;
}

void Cloud::accrete() {
  const int first_before = first_;
  while (first_ < count_ && has_fallen_in(first_)) {
    const double m = enclosed_[first_], r = r_[first_];
    const double energy = v_[first_] * v_[first_] / 2 - m / r;
    const double arrival = time_ + time_to_centre(m, r, energy);
    history_.point_mass.add(arrival, m);
    if (first_++ < probed_faces_) continue;
    history_.probed_mass.add(arrival - time_to_centre(m, problem_.probe_radius, energy), m);
    ++probed_faces_;
  }
  if (first_ > first_before && first_ < count_) find_forces();
}

ShellHistory Cloud::run() {
  while (!history_.formation_time) {
    if (time_ >= problem_.patience) return history_;
    const double previous_time = time_;
    step();
    record_probed_mass();
    watch_centre(previous_time);
  }
  for (accrete(); first_ < count_; accrete()) step();
  return history_;
}

}  // namespace

ShellHistory follow_shells(const ShellProblem& problem) { return Cloud(problem).run(); }

}  // namespace infall::reference
