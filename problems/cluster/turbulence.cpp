#include "problems/cluster/turbulence.hpp"

#include <algorithm>
#include <array>

#include "common/constants.hpp"
#include "common/fourier.hpp"

namespace infall::problems::cluster {
namespace {

using Complex = std::complex<double>;
using constants::pi;

/// One step of SplitMix64 (Steele, Lea & Flood 2014). The standard library's distributions differ
/// between implementations, and a seed must give the same cloud everywhere.
std::uint64_t scramble(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15;
  x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
  x = (x ^ x >> 27) * 0x94d049bb133111eb;
  return x ^ x >> 31;
}

/// Three complex Gaussian numbers, less their part along k.
std::array<Complex, 3> solenoidal_mode(std::int64_t seed, const std::array<int, 3>& k) {
  std::uint64_t state = scramble(seed);
  for (const int component : k) state = scramble(state ^ static_cast<std::uint32_t>(component));
  const auto uniform = [&] {
    return (static_cast<double>((state = scramble(state)) >> 11) + 0.5) * 0x1p-53;
  };
  std::array<Complex, 3> mode;
  Complex along = 0;
  for (int a = 0; a < 3; ++a) {
    const double size = std::sqrt(-std::log(uniform()));
    mode[a] = std::polar(size, 2 * pi * uniform());
    along += mode[a] * static_cast<double>(k[a]);
  }
  for (int a = 0; a < 3; ++a)
    mode[a] -= along * (1.0 * k[a] / (k[0] * k[0] + k[1] * k[1] + k[2] * k[2]));
  return mode;
}

}  // namespace

Turbulence::Turbulence(const Cloud& cloud)
    : n_(cloud.field_cells),
      spacing_(cloud.box_side() / n_),
      values_(std::size_t{1} * n_ * n_ * n_) {
  std::array<std::vector<Complex>, 3> modes;
  for (auto& component : modes) component.resize(values_.size());
  for (int i = 0; i < static_cast<int>(values_.size()); ++i) {
    const std::array<int, 3> k{wave_number(i % n_, n_), wave_number(i / n_ % n_, n_),
                               wave_number(i / (n_ * n_), n_)};
    const int square = k[0] * k[0] + k[1] * k[1] + k[2] * k[2];
    if (square == 0 || 4 * square >= n_ * n_) continue;
    // The phase puts the values at cell centres, wherever those lie for this n.
    const Complex weight =
        std::polar(std::pow(square, cloud.spectral_index / 4), pi * (k[0] + k[1] + k[2]) / n_);
    const auto mode = solenoidal_mode(cloud.seed, k);
    for (int a = 0; a < 3; ++a) modes[a][i] = weight * mode[a];
  }
  for (int a = 0; a < 3; ++a) {
    fourier_transform(modes[a], n_, 1);
    for (std::size_t i = 0; i < values_.size(); ++i) values_[i][a] = modes[a][i].real();
  }
  scale_to(cloud);
}

void Turbulence::scale_to(const Cloud& cloud) {
  double count = 0, square = 0;
  Vec3 sum;
  for (int i = 0; i < static_cast<int>(values_.size()); ++i) {
    const auto place = [&](int index) { return (index % n_ + 0.5 - 0.5 * n_) * spacing_; };
    if (norm({place(i), place(i / n_), place(i / (n_ * n_))}) >= cloud.radius) continue;
    ++count;
    sum += values_[i];
    square += dot(values_[i], values_[i]);
  }
  const Vec3 drift = sum / count;
  const double factor = cloud.velocity_dispersion / std::sqrt(square / count - dot(drift, drift));
  for (Vec3& value : values_) value = factor * (value - drift);
}

Vec3 Turbulence::at(const Vec3& position) const {
  int index[3][2];
  double weight[3][2];
  for (int a = 0; a < 3; ++a) {
    const double place = position[a] / spacing_ + 0.5 * n_ - 0.5, below = std::floor(place);
    index[a][0] = static_cast<int>(below - n_ * std::floor(below / n_));
    index[a][1] = index[a][0] + 1 == n_ ? 0 : index[a][0] + 1;
    weight[a][1] = place - below;
    weight[a][0] = 1 - weight[a][1];
  }
  Vec3 sum;
  for (int c = 0; c < 8; ++c) {
    const int i = c & 1, j = c >> 1 & 1, k = c >> 2;
    sum += weight[0][i] * weight[1][j] * weight[2][k] *
           values_[index[0][i] + n_ * (index[1][j] + n_ * index[2][k])];
  }
  return sum;
}

Vec3 Turbulence::mean(const Vec3& centre, double size) const {
  const int samples = static_cast<int>(std::clamp(std::round(size / spacing_), 1.0, 16.0));
  const auto place = [&](int i) { return (i % samples + 0.5 - 0.5 * samples) * size / samples; };
  Vec3 sum;
  for (int i = 0; i < samples * samples * samples; ++i) {
    sum += at(centre + Vec3{place(i), place(i / samples), place(i / (samples * samples))});
  }
  return sum / (samples * samples * samples);
}

}  // namespace infall::problems::cluster
