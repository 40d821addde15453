// The gas's pull on itself (Federrath et al. 2010, §2.4.1).
#pragma once

#include <functional>
#include <memory>

#include "solver/amr/mesh/mesh.hpp"
#include "solver/core/gravity_config.hpp"

namespace infall::solver {

class CellTree;
class Multigrid;

/// Integrals over the mesh of ρg, ρ and ρ², with a cell of depth 0 as the unit of volume.
struct NetForce {
  Vec3 force;
  double density = 0, density_squared = 0;
};
/// Collective.
NetForce net_force(const Mesh& mesh);

class SelfGravity {
 public:
  SelfGravity(const Domain& domain, const GravityConfig& config);
  SelfGravity& operator=(SelfGravity&&) noexcept;
  ~SelfGravity();

  /// Sets the potential and the acceleration of every cell, starting from the potential of
  /// `elapsed` ago and its trend. Returns the number of multigrid cycles. Collective.
  int solve(Mesh& mesh, double elapsed);

  /// The same for the levels from `coarsest` on, in the potential of the coarser ones.
  /// extrapolate() must have brought them all, and the next coarser one, to the present.
  /// elapsed(position) is the time since a block's last solve.
  int solve(Mesh& mesh, int coarsest, const std::function<double(int)>& elapsed);
  /// Carries the potential of these levels forward along its trend.
  void extrapolate(Mesh& mesh, const Levels& levels, double time) const;
  /// Finds again what the last solve of all levels knew and a checkpoint does not hold. Collective.
  void recall(const Mesh& mesh);

 private:
  int solve(Mesh& mesh, int coarsest, const std::function<double(int)>& elapsed, double behind);

  GravityConfig config_;
  double background_ = 0;  ///< of a periodic box, at the last solve of all levels
  std::unique_ptr<Multigrid> multigrid_;
  std::unique_ptr<CellTree> tree_;
};

}  // namespace infall::solver
