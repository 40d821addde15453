#pragma once

#include <algorithm>
#include <bit>

#include "problems/cloud/gas_source.hpp"

namespace infall::problems::cloud {

/// Adds up cells or particles. The mapping is held to these sums, so they have digits to spare.
class GasAdder {
 public:
  void add(const Element& e) {
    const double mass = e.gas.density * e.volume;
    if (sums_.count++ == 0 || dot(e.centre - sums_.corner.centre, {1, 1, 1}) < 0) sums_.corner = e;
    mass_ += mass;
    volume_ += e.volume;
    for (int a = 0; a < 3; ++a) momentum_[a] += mass * e.gas.velocity[a];
    moment_ += mass * e.centre;
    inertia_ += mass * (dot(e.centre, e.centre) + dot(e.reach, e.reach) / 3);
    speeds_ += mass * dot(e.gas.velocity, e.gas.velocity);
    sums_.least_density = std::min(sums_.least_density, e.gas.density);
    sums_.least_pressure = std::min(sums_.least_pressure, e.gas.pressure);
    coldest_ = std::min(coldest_, e.gas.pressure / e.gas.density);
    sums_.lightest = std::min(sums_.lightest, mass);
    sums_.heaviest = std::max(sums_.heaviest, mass);
    Bin& bin = by_density_[std::bit_cast<std::uint64_t>(e.gas.density) >> bin_shift];
    bin.mass += mass;
    bin.volume += e.volume;
  }

  GasSums total() const {
    GasSums sums = sums_;
    sums.mass = static_cast<double>(mass_);
    sums.volume = static_cast<double>(volume_);
    for (int a = 0; a < 3; ++a) sums.momentum[a] = static_cast<double>(momentum_[a]);
    const Vec3 centre = moment_ / sums.mass;
    sums.radius = std::sqrt(5 * (inertia_ / sums.mass - dot(centre, centre)) / 3);
    sums.rms_speed = std::sqrt(speeds_ / sums.mass);
    sums.least_sound_speed = std::sqrt(coldest_);
    double thinner = 0;
    for (const Bin& bin : by_density_) {
      if ((thinner += bin.mass) < sums.mass / 2) continue;
      sums.median_density = bin.mass / bin.volume;
      break;
    }
    return sums;
  }

 private:
  /// What is left of a positive double is its exponent and four bits, so bins are 3% to 6% wide.
  static constexpr int bin_shift = 48;
  struct Bin {
    double mass = 0, volume = 0;
  };

  GasSums sums_;
  long double mass_ = 0, volume_ = 0;
  std::array<long double, 3> momentum_{};
  Vec3 moment_;
  double inertia_ = 0, speeds_ = 0, coldest_ = HUGE_VAL;
  std::vector<Bin> by_density_{std::size_t{1} << (63 - bin_shift)};
};

}  // namespace infall::problems::cloud
