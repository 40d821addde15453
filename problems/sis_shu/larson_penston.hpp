// The case larson-penston: a similarity solution that begins before the centre is singular.
#pragma once

#include "common/keys.hpp"
#include "reference/larson_penston.hpp"
#include "solver/core/setup.hpp"
#include "suite/problem.hpp"

namespace infall::problems::sis_shu {

inline bool is_larson_penston(const Parameters& parameters) {
  return parameters.stored_text(keys::case_name) == "larson-penston";
}

class LarsonPenstonCloud {
 public:
  /// Declares and reads `problem.*` and `checks.*`.
  explicit LarsonPenstonCloud(Parameters& parameters);

  solver::Setup set_up(Parameters& parameters) const;
  verify::ProblemScales scales() const;
  cli::Verdict check(const verify::RunFolder& run) const;
  verify::Figure figure(const verify::RunFolder& run) const;

 private:
  /// Times are the run's, in which the centre becomes singular at this one.
  double singularity() const { return 0.05 * radius_ / sound_speed_; }
  /// At a distance from the centre, with the velocity along x.
  solver::GasState state_at(double distance, double time) const;
  /// When sound from the edge reaches the centre.
  double edge_arrival() const;
  /// That share of the time from the singularity to then.
  double time_at(double share) const { return singularity() + share * (arrival_ - singularity()); }
  double accretion_rate() const;

  double radius_, sound_speed_;
  Vec3 offset_;
  double rate_tolerance_, time_tolerance_;
  reference::LarsonPenston solution_;
  double arrival_;
};

}  // namespace infall::problems::sis_shu
