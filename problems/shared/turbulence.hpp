// The random velocity field with which a turbulent cloud starts.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "common/parameters.hpp"

namespace infall::problems {

/// The field's pattern, without its size and its strength.
struct Eddies {
  /// Declares and reads the keys of the first three. They have no effect unless `are_used`.
  static Eddies read(Parameters& parameters, bool are_used);

  std::int64_t seed = 1;
  double spectral_index = -4;
  int field_cells = 128;
  double solenoidal_weight = 1;
};

/// A sphere about the origin, and how fast its gas is to move.
struct StirredCloud {
  double radius, period, velocity_dispersion;
  /// At a radius, to a constant factor.
  std::function<double(double)> density = [](double) { return 1.0; };
};

/// A Gaussian random, periodic velocity field, with no net motion of the cloud and the cloud's
/// velocity dispersion. Each mode depends on the seed and its own wave vector alone, so the large
/// scales are the same at any resolution.
class Turbulence {
 public:
  Turbulence(const Eddies& eddies, const StirredCloud& cloud);

  Vec3 at(const Vec3& position) const;
  /// The mean over a cube.
  Vec3 mean(const Vec3& centre, double size) const;

 private:
  void scale_to(const StirredCloud& cloud);

  int n_;
  double spacing_;
  std::vector<Vec3> values_;  ///< at the centres of n³ cells
};

/// Turbulence::mean() of a field that is made on first use, so that --help, bad input and restarts
/// do not wait for it.
std::function<Vec3(const Vec3& centre, double size)> lazy_turbulence(const Eddies& eddies,
                                                                     const StirredCloud& cloud);

}  // namespace infall::problems
