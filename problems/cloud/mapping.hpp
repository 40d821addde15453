// Shares a file's cells or particles out among the cells of the mesh.
#pragma once

#include <memory>

#include "problems/cloud/gas_source.hpp"
#include "solver/core/domain.hpp"

namespace infall::problems::cloud {

struct Mapping {
  std::shared_ptr<const GasSource> source;
  solver::Domain domain;
  /// At rest. It fills what the file's cells leave of the box, and lies everywhere under particles.
  solver::GasState ambient;
  Vec3 ambient_field;

  /// A cell goes to those that it overlaps, and a particle to those under its kernel, so mass and
  /// momentum are kept. The patches are blocks of one octree over the box. A cell's value does not
  /// depend on which other patches are given.
  void fill(std::span<solver::GasPatch> patches) const;

  /// Gives the set-up `gas` and `magnetic_field` from a uniform grid, which is filled on first use.
  /// Only SPH and --export-initial ask for them.
  void give_points(solver::Setup& setup) const;
};

}  // namespace infall::problems::cloud
