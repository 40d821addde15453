// What tests of methods share: errors over a mesh, their order of convergence, and cuts to draw.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "suite/problem.hpp"

namespace infall::problems {

using CellValue = std::function<double(const verify::Cell&)>;

/// If not, the checks and the panels that need them are left out.
bool has_companions(const verify::RunFolder& run);
verify::RunFolder companion(const verify::RunFolder& run, const std::string& name);
/// The run "coarse", with half as many cells a side, in the smallest blocks.
cli::Companion coarse_companion(const Parameters& resolved);
/// The assignments that switch all of a run's creation checks on or off.
std::vector<std::string> all_creation_checks(const Parameters& resolved, bool on);
/// Of unit length, and one block wide, since nothing happens across a tube.
Vec3 tube_box(const Parameters& parameters, int along, double coarsening = 1);
/// For a companion.
std::string vector_assignment(const std::string& key, const Vec3& value);
/// "coarse", and the same tube along each other axis, as in "along-y".
std::vector<cli::Companion> tube_companions(const Parameters& resolved, int axis);
/// Throws InputError unless there is one at time 0.
verify::Snapshot first_snapshot(const verify::RunFolder& run);
/// Another code's may lie anywhere in the run's second half, or just beyond its end.
bool has_final_snapshot(const verify::RunFolder& run);
/// Throws InputError unless there is one at run.end_time.
verify::Snapshot final_snapshot(const verify::RunFolder& run);
double base_cell_size(const verify::RunFolder& run);
/// Whether it has several levels, and was asked to give each its own time step.
bool steps_per_level(const verify::RunFolder& run);

/// Of a magnitude over the box. Both are NaN if any value is.
struct Norms {
  double mean = 0;  ///< weighted by volume
  double largest = 0;
};
Norms norms(const verify::Snapshot& snapshot, const CellValue& value);

/// From the errors of the coarse companion and the main run.
double order(double coarse_error, double error);
/// A check, unless the parameters put the two meshes' level boundaries in different places; then a
/// note. The refined region's edges lie on multiples of the box's longest side over `parts`.
void add_order(const verify::RunFolder& run, int parts, const verify::Check& check,
               cli::Verdict& verdict);
verify::Check check_second_order(const std::string& name, double coarse_error, double error);
/// Without a level boundary, a case would pass and leave out what it is there to test. Adds
/// nothing if mesh.levels asks for a uniform mesh.
void add_level_boundary_check(const verify::RunFolder& run, cli::Verdict& verdict);

/// The value in each cell that a line along `axis` passes through, or in every particle, against
/// that coordinate.
verify::Series along_line(const verify::Snapshot& snapshot, int axis, const Vec3& through,
                          const CellValue& value, const std::string& label);
/// The value over the plane at `height` along the axis `normal`, with a pixel for each finest cell.
/// The image's x and y are the other two axes in ascending order.
verify::Image slice(const verify::Snapshot& snapshot, double height, const CellValue& value,
                    int normal = 2);
verify::Series exact_curve(double from, double to, const std::function<double(double)>& exact);

/// Of one quantity along a tube of unit length.
struct TubeErrors {
  double spread;     ///< ∫|error| dx
  double shift;      ///< the largest |∫error dx| from the tube's start to any point
  double variation;  ///< ∫|d exact|
};
TubeErrors tube_errors(const verify::Snapshot& snapshot, int axis, const CellValue& found,
                       const std::function<double(double)>& exact);
/// "x", "y" or "z", and so on around.
std::string axis_name(int axis);

struct ErrorPair {
  std::string label;
  double coarse, fine;
};
/// Errors against resolution, beside the slope of the expected order.
verify::Panel convergence_panel(const verify::RunFolder& run, const std::vector<ErrorPair>& errors,
                                int expected_order);

}  // namespace infall::problems
