#pragma once

namespace infall::parallel {

/// How many threads to use on a machine that may have other work.
///
/// A loop ends only when every thread has been given a core, which on a busy machine takes far
/// longer than most loops do. So the team is halved while most of its time is lost in that way, and
/// a larger one is tried again at growing intervals. Times are in seconds.
class TeamSize {
 public:
  /// For a loop that begins at `now`.
  int choose(int most, double now);
  /// Of the loop that has just ended: its wall time, and the CPU time of its busiest thread.
  void record(double wall, double busiest, double now);

 private:
  int halvings_ = 0;
  double wall_ = 0, lost_ = 0;  ///< since the last verdict
  double patience_ = 0, next_trial_ = 0;
};

}  // namespace infall::parallel
