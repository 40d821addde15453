#include "problems/shared/measures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include "common/keys.hpp"
#include "verify/runs/foreign_gas.hpp"

namespace infall::problems {

using namespace verify;

namespace {

/// A point on a face belongs to the cell above it.
bool spans(const Cell& cell, int axis, double coordinate) {
  return std::floor((coordinate - cell.centre[axis]) / cell.size + 0.5 + 1e-9) == 0;
}

}  // namespace

bool has_companions(const RunFolder& run) {
  return run.foreign() == nullptr && cli::makes_companions(run.config());
}

RunFolder companion(const RunFolder& run, const std::string& name) {
  return RunFolder(cli::companions_folder(run.path()) / name);
}

cli::Companion coarse_companion(const Parameters& resolved) {
  return {"coarse",
          {fmt::format("mesh.base_cells={}", resolved.stored_number(keys::base_cells) / 2),
           "mesh.block_cells=8"}};
}

std::vector<std::string> all_creation_checks(const Parameters& resolved, bool on) {
  const auto declared = resolved.resolved();
  std::vector<std::string> assignments;
  for (int check = 0; check < creation_check_count; ++check) {
    const std::string key = keys::creation_check(check);
    if (declared.contains(key) || resolved.given(key))
      assignments.push_back(fmt::format("{}={}", key, on));
  }
  return assignments;
}

Vec3 tube_box(const Parameters& p, int along, double coarsening) {
  // The solver says what is wrong with values out of range.
  const double block = std::clamp(p.stored_number(keys::block_cells), 8.0, 16.0);
  const double width = coarsening * block / std::max(p.stored_number(keys::base_cells), block);
  Vec3 size{width, width, width};
  size[along % 3] = 1;
  return size;
}

std::string vector_assignment(const std::string& key, const Vec3& value) {
  return fmt::format("{}=[{},{},{}]", key, value.x, value.y, value.z);
}

std::vector<cli::Companion> tube_companions(const Parameters& resolved, int axis) {
  std::vector<cli::Companion> all{coarse_companion(resolved)};
  all.back().assignments.push_back(vector_assignment(keys::box_size, tube_box(resolved, axis, 2)));
  for (const int other : {axis + 1, axis + 2}) {
    all.push_back({"along-" + axis_name(other),
                   {"problem.axis=" + axis_name(other),
                    vector_assignment(keys::box_size, tube_box(resolved, other))}});
  }
  return all;
}

Snapshot first_snapshot(const RunFolder& run) {
  Snapshot snapshot = run.snapshot_nearest(0);
  if (snapshot.time() == 0) return snapshot;
  if (run.foreign() != nullptr) throw Unsupported("needs the gas at time 0");
  throw InputError("there is no snapshot of the initial state");
}

bool has_final_snapshot(const RunFolder& run) {
  const ForeignGas* gas = run.foreign_gas();
  if (gas == nullptr) return run.foreign() == nullptr;
  const double share = run.snapshot_nearest(gas->scales.time).time() / gas->scales.time;
  return share > 0.5 && share < 1.1;
}

Snapshot final_snapshot(const RunFolder& run) {
  run.snapshots();  // another code's run may have none, nor an end time
  if (const ForeignGas* gas = run.foreign_gas()) {
    if (has_final_snapshot(run)) return run.snapshot_nearest(gas->scales.time);
    throw Unsupported(fmt::format("needs the gas at about {:.4g} s", gas->scales.time));
  }
  const double end = run.config().stored_number(keys::end_time);
  Snapshot snapshot = run.snapshot_nearest(end);
  if (!(std::abs(snapshot.time() - end) <= 1e-12 * end))
    throw InputError(run.path().string() + " has no snapshot at run.end_time");
  return snapshot;
}

double base_cell_size(const RunFolder& run) { return run.base_cell_size(); }

Norms norms(const Snapshot& snapshot, const CellValue& value) {
  double sum = 0, volume = 0, largest = 0;
  snapshot.for_each_cell([&](const Cell& cell) {
    const double magnitude = std::abs(value(cell)), dv = cell.size * cell.size * cell.size;
    sum += magnitude * dv;
    volume += dv;
    largest = std::max(largest, magnitude);
  });
  return {sum / volume, std::isnan(sum) ? missing : largest};
}

double order(double coarse_error, double error) { return std::log2(coarse_error / error); }

void add_order(const RunFolder& run, int parts, const Check& check, cli::Verdict& verdict) {
  const Parameters& config = run.config();
  const double levels = config.stored_number(keys::levels);
  const int multiple = 16 * parts;
  // Levels in between are a block wide, so the coarse mesh's blocks must be as large as these.
  const bool is_alike = std::fmod(config.stored_number(keys::base_cells), multiple) == 0 &&
                        (levels == 1 || config.stored_number(keys::block_cells) == 16);
  if (levels == 0 || is_alike) return verdict.checks.push_back(check);
  verdict.notes.push_back(
      {.name = check.name,
       .value = check.measured,
       .text = fmt::format("Not checked, as the coarse mesh is refined in other places. That takes "
                           "mesh.base_cells in multiples of {}, and mesh.block_cells = 16 if "
                           "mesh.levels is above 1.",
                           multiple)});
}

bool steps_per_level(const RunFolder& run) {
  const Parameters& config = run.config();
  return config.given(keys::per_level) && config.stored_flag(keys::per_level) &&
         config.stored_number(keys::levels) > 0;
}

Check check_second_order(const std::string& name, double coarse_error, double error) {
  return check_at_least({name,
                         "Terms of higher order move the slope by a tenth or two on these meshes; "
                         "a first-order fault draws it towards 1",
                         "The scheme is of second order"},
                        order(coarse_error, error), 1.8);
}

void add_level_boundary_check(const RunFolder& run, cli::Verdict& verdict) {
  if (run.config().stored_number(keys::levels) == 0) return;
  const Snapshot snapshot = final_snapshot(run);
  std::set<long> levels;
  const double finest = snapshot.finest_cell_size();
  snapshot.for_each_cell([&](const Cell& cell) { levels.insert(std::lround(cell.size / finest)); });
  verdict.checks.push_back(check_at_least(
      {"levels in the mesh", "The case is there to test a boundary between levels", "The set-up"},
      static_cast<double>(levels.size()), 2));
}

Series along_line(const Snapshot& snapshot, int axis, const Vec3& through, const CellValue& value,
                  const std::string& label) {
  const int u = (axis + 1) % 3, v = (axis + 2) % 3;
  std::multimap<double, double> sorted;
  snapshot.for_each_cell([&](const Cell& cell) {
    if (snapshot.has_particles() || (spans(cell, u, through[u]) && spans(cell, v, through[v])))
      sorted.emplace(cell.centre[axis], value(cell));
  });
  Series series{.label = label, .style = Style::points};
  for (const auto& [x, y] : sorted) {
    series.x.push_back(x);
    series.y.push_back(y);
  }
  return series;
}

Image slice(const Snapshot& snapshot, double height, const CellValue& value, int normal) {
  const int u = normal == 0 ? 1 : 0, v = normal == 2 ? 1 : 2;
  const Box& box = snapshot.box();
  const auto pixels = [pixel = snapshot.finest_cell_size()](double length) {
    return static_cast<std::size_t>(std::lround(length / pixel));
  };
  Image image{pixels(box.high[u] - box.low[u]),
              pixels(box.high[v] - box.low[v]),
              box.low[u],
              box.high[u],
              box.low[v],
              box.high[v]};
  image.values.assign(image.nx * image.ny, missing);
  snapshot.for_each_cell([&](const Cell& cell) {
    if (!spans(cell, normal, height)) return;
    const Vec3 corner = cell.centre - box.low - 0.5 * cell.size * Vec3{1, 1, 1};
    const std::size_t i = pixels(corner[u]), j = pixels(corner[v]), width = pixels(cell.size);
    for (std::size_t row = j; row < std::min(j + width, image.ny); ++row) {
      for (std::size_t column = i; column < std::min(i + width, image.nx); ++column)
        image.values[row * image.nx + column] = value(cell);
    }
  });
  return image;
}

Series exact_curve(double from, double to, const std::function<double(double)>& exact) {
  constexpr int intervals = 1000;
  Series curve{.label = "Exact", .colour = colour::black};
  for (int i = 0; i <= intervals; ++i) {
    curve.x.push_back(from + (to - from) * i / intervals);
    curve.y.push_back(exact(curve.x.back()));
  }
  return curve;
}

TubeErrors tube_errors(const Snapshot& snapshot, int axis, const CellValue& found,
                       const std::function<double(double)>& exact) {
  const std::vector<double> curve = exact_curve(-0.5, 0.5, exact).y;
  double variation = 0;
  for (std::size_t i = 1; i < curve.size(); ++i) variation += std::abs(curve[i] - curve[i - 1]);

  std::map<std::pair<double, double>, double> means;  // by a cell's place and size
  const auto error = [&](const Cell& cell) {
    constexpr int samples = 16;
    const auto [mean, is_new] = means.try_emplace({cell.centre[axis], cell.size}, 0);
    for (int i = 0; is_new && i < samples; ++i)
      mean->second += exact(cell.centre[axis] + ((i + 0.5) / samples - 0.5) * cell.size) / samples;
    return found(cell) - mean->second;
  };
  const Vec3 box = snapshot.box().high - snapshot.box().low;
  const double area = box.x * box.y * box.z / box[axis];
  const auto integral = [&](const Cell& cell) {
    return error(cell) * (snapshot.has_particles() ? cell.volume() / area : cell.size);
  };
  std::vector<double> sums = along_line(snapshot, axis, {}, integral, "").y;
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  return {norms(snapshot, error).mean, largest_magnitude(sums), variation};
}

std::string axis_name(int axis) { return {"xyz"[axis % 3]}; }

Panel convergence_panel(const RunFolder& run, const std::vector<ErrorPair>& errors,
                        int expected_order) {
  const double cells = run.config().stored_number(keys::base_cells);
  const std::vector<double> both{cells / 2, cells};
  Panel panel{.x = {.label = "Base cells", .log = true, .min = 0.4 * cells, .max = 1.25 * cells},
              .y = {.label = "Error", .log = true}};
  int shade = 0;
  for (const ErrorPair& error : errors) {
    const std::vector<double> slope{error.coarse, std::ldexp(error.coarse, -expected_order)};
    panel.series.push_back({error.label, both, {error.coarse, error.fine}, Style::points, shade});
    const bool is_last = ++shade == std::ssize(errors);
    panel.series.push_back({is_last ? "Order " + std::to_string(expected_order) : "", both, slope,
                            Style::dashed, colour::black,
                            "Order " + std::to_string(expected_order) + " from: " + error.label});
  }
  return panel;
}

}  // namespace infall::problems
