// The run of a spherical cloud's density with radius.
#pragma once

#include <functional>
#include <string>

#include "common/parameters.hpp"

namespace infall::problems::cloud {

class Profile {
 public:
  /// Declares and reads `problem.profile` and the keys of its shape.
  Profile(Parameters& parameters, double mass, double radius);

  /// Within the cloud.
  double density(double r) const { return scale_ * shape_(r / radius_); }
  /// The density changes little over this length.
  double smooth_length(double r) const { return (r + flat_radius_) / steepness_; }

  std::string name;
  double moment_of_inertia = 0;  ///< about a diameter
  double binding_energy = 0;     ///< |W|
  /// Of a Bonnor-Ebert sphere: G M / (c² R) in equilibrium. Otherwise 0.
  double balanced_depth = 0;

 private:
  void read_shape(Parameters& parameters);

  double radius_, scale_ = 0;
  double flat_radius_ = 0, steepness_ = 4;
  std::function<double(double)> shape_;  ///< of r / R
};

}  // namespace infall::problems::cloud
