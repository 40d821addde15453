// The one place that knows SUNDIALS.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "reference/trajectory.hpp"

namespace infall::reference {

/// CVODE's stiff (BDF) integrator. Its tolerance is purely relative, so no variable may pass
/// through zero. Failures are thrown as RunError.
class Cvode {
 public:
  /// Fills in dy/dt. A slope that is not finite makes CVODE retry with a shorter step.
  using Equations = std::function<void(double t, std::span<const double> y, std::span<double>)>;

  Cvode(Equations equations, double start, double end, std::span<const double> initial,
        double tolerance);
  ~Cvode();

  /// Takes one step, never beyond the end; fills in the new state and returns its t.
  double step(std::span<double> y);

 private:
  struct Handles;
  std::unique_ptr<Handles> handles_;
};

/// Solves dy/dt = slope(t, y) from `start` to `end`, in either direction.
template <std::size_t N, class Slope>
Trajectory<N> integrate_on_cvode(const Slope& slope, double start, double end,
                                 std::array<double, N> y, double tolerance) {
  const auto equations = [&slope](double t, std::span<const double> in, std::span<double> out) {
    std::array<double, N> state;
    std::copy_n(in.begin(), N, state.begin());
    std::copy_n(slope(t, state).begin(), N, out.begin());
  };
  Cvode cvode(equations, start, end, y, tolerance);
  std::vector<typename Trajectory<N>::Node> nodes{{start, y, slope(start, y)}};
  while (nodes.back().t != end) {
    const double t = cvode.step(y);
    nodes.push_back({t, y, slope(t, y)});
  }
  return Trajectory<N>(std::move(nodes));
}

}  // namespace infall::reference
