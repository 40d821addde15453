#include "problems/shared/turbulence.hpp"

#include <algorithm>
#include <memory>
#include <mutex>
#include <optional>

#include "common/constants.hpp"
#include "common/fourier.hpp"
#include "common/random_modes.hpp"

namespace infall::problems {

using Complex = std::complex<double>;
using constants::pi;

namespace {

/// weight · mode. A collapse amplifies the last bit, and GCC fuses some complex products although
/// it is told not to. So each rounding is spelt out, as the stored results of the seeds have it.
VectorMode weighted(const Complex& weight, VectorMode mode) {
  const auto rounded = [](double a, double b) { return std::fma(a, b, 0.0); };
  const double c = weight.real(), s = weight.imag();
  for (int a = 0; a < 3; ++a) {
    const double re = mode[a].real(), im = mode[a].imag();
    mode[a] = a == 1 ? Complex(std::fma(re, c, -rounded(im, s)), std::fma(re, s, rounded(im, c)))
                     : Complex(rounded(re, c) - rounded(im, s), rounded(re, s) + rounded(im, c));
  }
  return mode;
}

}  // namespace

Eddies Eddies::read(Parameters& p, bool are_used) {
  Eddies eddies;
  eddies.seed = p.integer("problem.seed", eddies.seed, Range::non_negative(),
                          "Chooses the random velocity field");
  eddies.spectral_index = p.number(
      "problem.spectral_index", Dimension::none, eddies.spectral_index, Range::between(-8, -3),
      "The power in one mode of the velocity goes as its wave number to this power");
  eddies.field_cells =
      p.integer("problem.field_cells", eddies.field_cells, Range::between(16, 256),
                "Points a side of the grid on which the velocity field is made; more "
                "add smaller eddies only");
  for (const char* key : {"problem.seed", "problem.spectral_index", "problem.field_cells"}) {
    if (!are_used) p.without_effect(key, "problem.velocity_dispersion is 0");
  }
  return eddies;
}

Turbulence::Turbulence(const Eddies& eddies, const StirredCloud& cloud)
    : n_(eddies.field_cells), spacing_(cloud.period / n_), values_(std::size_t{1} * n_ * n_ * n_) {
  std::array<std::vector<Complex>, 3> modes;
  for (auto& component : modes) component.resize(values_.size());
  for (int i = 0; i < static_cast<int>(values_.size()); ++i) {
    const std::array<int, 3> k{wave_number(i % n_, n_), wave_number(i / n_ % n_, n_),
                               wave_number(i / (n_ * n_), n_)};
    const int square = k[0] * k[0] + k[1] * k[1] + k[2] * k[2];
    if (square == 0 || 4 * square >= n_ * n_) continue;
    // The phase puts the values at cell centres, wherever those lie for this n.
    const Complex weight =
        std::polar(std::pow(square, eddies.spectral_index / 4), pi * (k[0] + k[1] + k[2]) / n_);
    const auto mode = weighted(weight, random_mode(eddies.seed, k, eddies.solenoidal_weight));
    for (int a = 0; a < 3; ++a) modes[a][i] = mode[a];
  }
  for (int a = 0; a < 3; ++a) {
    fourier_transform(modes[a], n_, 1);
    for (std::size_t i = 0; i < values_.size(); ++i) values_[i][a] = modes[a][i].real();
  }
  scale_to(cloud);
}

void Turbulence::scale_to(const StirredCloud& cloud) {
  double mass = 0, square = 0;
  Vec3 sum;
  for (int i = 0; i < static_cast<int>(values_.size()); ++i) {
    const auto place = [&](int index) { return (index % n_ + 0.5 - 0.5 * n_) * spacing_; };
    const double r = norm({place(i), place(i / n_), place(i / (n_ * n_))});
    if (r >= cloud.radius) continue;
    // With an odd n one point lies on the centre, where the density may be singular.
    const double density = cloud.density(std::max(r, 0.4 * spacing_));
    mass += density;
    sum += density * values_[i];
    square += density * dot(values_[i], values_[i]);
  }
  const Vec3 drift = sum / mass;
  const double factor = cloud.velocity_dispersion / std::sqrt(square / mass - dot(drift, drift));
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

std::function<Vec3(const Vec3&, double)> lazy_turbulence(const Eddies& eddies,
                                                         const StirredCloud& cloud) {
  struct Lazy {
    std::once_flag once;
    std::optional<Turbulence> field;
  };
  return [=, lazy = std::make_shared<Lazy>()](const Vec3& centre, double size) {
    std::call_once(lazy->once, [&] { lazy->field.emplace(eddies, cloud); });
    return lazy->field->mean(centre, size);
  };
}

}  // namespace infall::problems
