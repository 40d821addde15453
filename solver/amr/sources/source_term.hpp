// Physics that acts on the mesh's gas once in each step, after it has moved and been accreted.
#pragma once

#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "solver/amr/mesh/state.hpp"
#include "solver/core/shared_config.hpp"

namespace infall::solver {

/// A term holds only its parameters. What it must remember goes into the state's `accounts`, which
/// become columns of history.csv and are kept in checkpoints.
class SourceTerm {
 public:
  virtual ~SourceTerm() = default;

  /// The names of its accounts, which start at zero.
  virtual std::vector<std::string> accounts() const { return {}; }
  /// Collective, and with the same result on any ranks and threads.
  virtual void apply(State& state, double dt) const = 0;
  /// Such a term acts whenever the sinks accrete, with the finest level's step. Any other acts when
  /// all levels have reached the end of a step.
  virtual bool goes_with_accretion() const { return false; }
  /// The same on every rank.
  virtual double longest_step(const State&) const {
    return std::numeric_limits<double>::infinity();
  }
};

using SourceTerms = std::vector<std::shared_ptr<const SourceTerm>>;

/// Declares and reads the keys of every term, and gives those that this run has, in the order in
/// which they act.
SourceTerms read_source_terms(Parameters& parameters, const SharedConfig& config);

}  // namespace infall::solver
