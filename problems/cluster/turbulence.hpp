#pragma once

#include <vector>

#include "common/vec3.hpp"
#include "problems/cluster/cloud.hpp"

namespace infall::problems::cluster {

/// A Gaussian random, divergence-free velocity field, periodic over the box, with no net motion of
/// the cloud and the cloud's velocity dispersion. Each mode depends on the seed and its own wave
/// vector alone, so the large scales are the same at any resolution.
class Turbulence {
 public:
  explicit Turbulence(const Cloud& cloud);

  Vec3 at(const Vec3& position) const;
  /// The mean over a cube.
  Vec3 mean(const Vec3& centre, double size) const;

 private:
  void scale_to(const Cloud& cloud);

  int n_;
  double spacing_;
  std::vector<Vec3> values_;  ///< at the centres of n³ cells
};

}  // namespace infall::problems::cluster
