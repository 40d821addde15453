#include "solver/amr/sources/forcing.hpp"

#include <cmath>

namespace infall::solver {
namespace {

constexpr double draws_per_correlation_time = 20;

}  // namespace

Forcing::Forcing(const Driving& driving) : driving_(driving) {
  const int most = static_cast<int>(driving.wave_number) + 1;
  double total = 0;
  for (int y = 0; y <= most; ++y) {
    for (int z = y == 0 ? 0 : -most; z <= most; ++z) {
      for (int x = y == 0 && z == 0 ? 1 : -most; x <= most; ++x) {
        const double offset = std::sqrt(x * x + y * y + z * z) - driving.wave_number;
        if (std::abs(offset) >= 1) continue;
        wave_vectors_.push_back({x, y, z});
        total += weights_.emplace_back(1 - offset * offset);
      }
    }
  }
  for (double& weight : weights_)
    weight = std::sqrt(2 * weight / (total * mode_power(driving.solenoidal_weight)));
}

// The exact update of the process over one interval. The first value is from its steady state.
void Forcing::advance() {
  const double kept = draws_ == 0 ? 0 : std::exp(-1 / draws_per_correlation_time);
  ++draws_;
  earlier_ = later_;
  later_.resize(weights_.size());
  for (std::size_t m = 0; m < later_.size(); ++m) {
    const VectorMode noise =
        random_mode(driving_.seed, wave_vectors_[m], driving_.solenoidal_weight, draws_);
    for (int a = 0; a < 3; ++a)
      later_[m][a] = kept * later_[m][a] + std::sqrt(1 - kept * kept) * weights_[m] * noise[a];
  }
}

std::vector<VectorMode> Forcing::amplitudes_at(double time) {
  const double place = time / driving_.correlation_time * draws_per_correlation_time;
  const std::uint64_t needed = static_cast<std::uint64_t>(place) + 2;
  if (draws_ > needed) {
    draws_ = 0;
    later_.clear();
  }
  while (draws_ < needed) advance();
  const double part = place - std::floor(place);
  std::vector<VectorMode> amplitudes = earlier_;
  for (std::size_t m = 0; m < amplitudes.size(); ++m) {
    for (int a = 0; a < 3; ++a) amplitudes[m][a] += part * (later_[m][a] - earlier_[m][a]);
  }
  return amplitudes;
}

}  // namespace infall::solver
