// When each level of the mesh takes its steps.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "solver/amr/mesh/tree.hpp"

namespace infall::solver {

/// What one level asks of the schedule.
struct LevelNeeds {
  static constexpr double unlimited = std::numeric_limits<double>::infinity();

  double longest_step = unlimited;
  /// For the next coarser level, which receives this one's signals.
  double longest_coarser_step = unlimited;
  double cost = 0;
  bool steps_with_coarser = false;
};

/// A step of the run is made of substeps, which are the steps of the finest level. A coarser level
/// waits while the finer ones go ahead, and then catches up in one stride. So it can be called
/// before its time, as when it must be refined. All levels meet at the end of the step, and times
/// count from its start.
///
/// Lists of needs go by depth, up to the finest level that there is.
class Schedule {
 public:
  Schedule(int base_depth, int finest_depth, int most_substeps);

  /// The length of step that gets furthest for its cost, if it may be `longest` at most.
  double best_step(const std::vector<LevelNeeds>& needs, double longest) const;
  /// The step may end up shorter than `length`; but `is_wanted_whole` asks to avoid that. The other
  /// two count the steps and substeps of the run so far.
  void begin(const std::vector<LevelNeeds>& needs, double length, bool is_wanted_whole,
             std::int64_t step, std::int64_t substeps);

  /// Goes to the end of the next substep, and returns its length. That is 0 if only coarser levels
  /// have to catch up.
  double tick();
  /// Makes a level due in this substep.
  void call(int depth);
  /// Takes from the due levels that have not moved yet the finest ones that share a step.
  Levels take_next();
  bool has_next() const { return moved_ > coarsest_due_; }
  /// Ends the substep, and plans on with the new needs of the levels that were due.
  void finish_substep(const std::vector<LevelNeeds>& needs);
  /// In place of that, if all other levels are to catch up at once.
  void finish_and_call_all();
  /// Ends the last substep.
  void finish() { restart_due_levels(); }

  Levels due() const { return {coarsest_due_}; }
  bool is_over() const { return coarsest_due_ == base_; }
  bool has_one_substep() const { return levels_[finest_].end == levels_[base_].end; }
  double now() const { return now_; }
  double substep() const { return elapsed(finest_); }
  std::int64_t substeps() const { return substeps_; }
  /// How far a level's last step has taken it beyond the next coarser level.
  double lead(int depth) const {
    return depth == base_ ? 0 : levels_[depth].start - levels_[depth - 1].start;
  }
  /// From a level's last step until now.
  double elapsed(int depth) const { return now_ - levels_[depth].start; }
  /// Whether the due levels' steps span a multiple of this many substeps of the run.
  bool passes_multiple_of(int substeps) const;
  /// Whether these levels are to sweep their axes in reverse order now.
  bool next_order(const Levels& levels);

 private:
  struct Level {
    double start = 0, end = 0;
    std::int64_t substeps_at_start = 0;
    double bias = 0;  ///< Σ ±dt² over its steps, by their order of sweeps
    bool steps_with_coarser = false;
  };

  std::vector<double> best_steps(const std::vector<LevelNeeds>& needs, int coarsest,
                                 double longest) const;
  void restart_due_levels();
  void plan(const std::vector<LevelNeeds>& needs, int coarsest, const std::vector<double>& steps);
  void end_by(int depth, double time);

  int base_, finest_, most_substeps_;
  int coarsest_due_, moved_ = 0;
  double now_ = 0, length_ = 0;
  bool is_wanted_whole_ = false, starts_reversed_ = false;
  std::int64_t substeps_ = 0;
  std::vector<Level> levels_;
};

}  // namespace infall::solver
