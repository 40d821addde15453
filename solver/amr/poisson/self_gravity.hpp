// The gas's pull on itself (Federrath et al. 2010, §2.4.1).
#pragma once

#include <memory>

#include "solver/amr/mesh/mesh.hpp"
#include "solver/core/gravity_config.hpp"

namespace infall::solver {

class CellTree;
class Multigrid;

class SelfGravity {
 public:
  SelfGravity(const Domain& domain, const GravityConfig& config);
  SelfGravity& operator=(SelfGravity&&) noexcept;
  ~SelfGravity();

  /// Sets the potential and the acceleration of every cell, starting from the potential of
  /// `elapsed` ago and its trend. Returns the number of multigrid cycles. Collective.
  int solve(Mesh& mesh, double elapsed);

 private:
  GravityConfig config_;
  std::unique_ptr<Multigrid> multigrid_;
  std::unique_ptr<CellTree> tree_;
};

}  // namespace infall::solver
