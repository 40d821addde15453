// The gas of any code's snapshot, as cells or particles in cgs. Everything here throws InputError.
#pragma once

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "verify/gas/snapshot.hpp"

namespace infall::verify::reading {

/// Holds no cells and no open file, so that many snapshots can be at hand at once.
class GasReader {
 public:
  /// What a reader finds when it opens its file.
  struct Contents {
    double time = 0;
    Box box{};
    Vec3 periods{};
    std::vector<SnapshotSink> sinks{};  ///< in order of id
    bool has_particles = false, has_magnetic_field = false;
  };

  /// The reader for the file's format.
  static std::shared_ptr<const GasReader> open(const std::filesystem::path& path);
  virtual ~GasReader() = default;

  virtual const Contents& contents() const = 0;
  virtual double finest_cell_size() const = 0;
  /// Visits at least those that reach into the region, or all if there is none; each once.
  virtual void for_each_cell(const std::optional<Box>& region,
                             const std::function<void(const Cell&)>& visit) const = 0;
};

[[noreturn]] void refuse_snapshot(const std::filesystem::path& path, std::string_view why);

bool overlap(const Box& a, const Box& b);

/// It holds nothing until enclose() widens it.
inline constexpr Box no_box{{HUGE_VAL, HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}};
inline void enclose(Box& box, const Vec3& centre, double half_side) {
  for (int axis = 0; axis < 3; ++axis) {
    box.low[axis] = std::min(box.low[axis], centre[axis] - half_side);
    box.high[axis] = std::max(box.high[axis], centre[axis] + half_side);
  }
}

/// Of a kernel, over the side of the particle's own cube: 2h, with h = 1.2 (m / ρ)^(1/3).
inline constexpr double usual_reach = 2.4;

}  // namespace infall::verify::reading
