// A snapshot_NNNN.h5 file, a mesh in FLASH's layout, or particles in Gadget's. All values are cgs.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <vector>

#include "common/vec3.hpp"

namespace infall::verify {

namespace reading {
class GasReader;
}

struct Box {
  Vec3 low, high;
};

/// A cell of the mesh, or an SPH particle as a cube of its own volume, mass over density.
struct Cell {
  Vec3 centre;
  double size = 0;  ///< Cells are cubes.
  double density = 0;
  Vec3 velocity;
  double pressure = 0;    ///< NaN if the file has none.
  double potential = 0;   ///< Likewise.
  Vec3 magnetic_field{};  ///< In gauss; zero if the file has none.
  double reach = 0;       ///< Of a particle's kernel, 2h. Zero for a cell of the mesh.

  double volume() const { return size * size * size; }
  double mass() const { return density * volume(); }
};

struct SnapshotSink {
  std::int64_t id = 0;
  double mass = 0;
  Vec3 position, velocity;
  Vec3 spin{};  ///< Zero if the file has none.
};

/// Holds the list of blocks but no cells, and no open file. Throws InputError.
class Snapshot {
 public:
  explicit Snapshot(std::filesystem::path file);
  /// For Infall's own use: gas that has been read from other codes' files, of which this is one.
  Snapshot(std::filesystem::path file, std::shared_ptr<const reading::GasReader> reader);

  const std::filesystem::path& path() const { return path_; }
  double time() const;
  const Box& box() const;
  /// The sides of a mesh's box, with zero along each axis that is not periodic.
  const Vec3& periods() const;
  /// In order of id.
  const std::vector<SnapshotSink>& sinks() const;
  /// Particles need not fill the box, nor stay in it.
  bool has_particles() const;
  bool has_magnetic_field() const;
  /// Infinite if sinks have taken every particle.
  double finest_cell_size() const;

  /// Visits each leaf cell or particle once, reading a few at a time.
  void for_each_cell(const std::function<void(const Cell&)>& visit) const;
  /// Skips the blocks and kernels that lie outside `region`. Cells near it may still be visited.
  void for_each_cell(const Box& region, const std::function<void(const Cell&)>& visit) const;

 private:
  std::filesystem::path path_;
  std::shared_ptr<const reading::GasReader> reader_;
};

}  // namespace infall::verify
