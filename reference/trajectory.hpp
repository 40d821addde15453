#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

namespace infall::reference {

/// The solution y(t) of N ordinary differential equations, kept at the integrator's own steps.
/// These crowd wherever y bends, so cubic Hermite interpolation between them follows even a kink.
template <std::size_t N>
class Trajectory {
 public:
  using State = std::array<double, N>;
  struct Node {
    double t;
    State y, slope;
  };

  /// Takes two or more nodes in rising or falling order of t.
  explicit Trajectory(std::vector<Node> nodes) : nodes_(std::move(nodes)) {
    if (first() > last()) std::reverse(nodes_.begin(), nodes_.end());
  }

  double first() const { return nodes_.front().t; }
  double last() const { return nodes_.back().t; }

  /// y(t), for t between first() and last().
  State operator()(double t) const {
    const auto after = std::partition_point(nodes_.begin() + 1, nodes_.end() - 1,
                                            [t](const Node& node) { return node.t < t; });
    const Node& a = *(after - 1);
    const Node& b = *after;
    const double h = b.t - a.t;
    const double s = (t - a.t) / h;
    State y;
    for (std::size_t i = 0; i < N; ++i) {
      const double rise = b.y[i] - a.y[i];
      const double bend = (1 - s) * (h * a.slope[i] - rise) - s * (h * b.slope[i] - rise);
      y[i] = a.y[i] + s * (rise + (1 - s) * bend);
    }
    return y;
  }

 private:
  std::vector<Node> nodes_;
};

}  // namespace infall::reference
