#include "problems/cloud/gas_source.hpp"

#include <fmt/core.h>

#include "common/range.hpp"
#include "problems/cloud/gas_sums.hpp"

namespace infall::problems::cloud {
namespace {

using namespace verify::reading;
using verify::Cell;

/// If more than this share of a file fits no lattice, it holds particles and not a faulty mesh.
constexpr double most_faults = 0.01;
/// Of a cell's side. It allows for numbers with few digits.
constexpr double largest_misfit = 0.05;

std::string text_of(const Vec3& v) {
  return fmt::format("({:.6g}, {:.6g}, {:.6g}) cm", v.x, v.y, v.z);
}

double least_of(const Vec3& v) { return std::min({v.x, v.y, v.z}); }

/// The power of two that is nearest to a ratio.
double nearest_power(double ratio) {
  constexpr std::uint64_t exponent_bits = 0x7ff0'0000'0000'0000;
  return std::bit_cast<double>(std::bit_cast<std::uint64_t>(ratio * std::numbers::sqrt2) &
                               exponent_bits);
}

/// The name and the value of the first quantity that cannot be; no name if all can.
std::pair<const char*, double> fault_of(const Cell& cell, bool has_pressure) {
  if (!(cell.density > 0 && std::isfinite(cell.density))) return {"density", cell.density};
  if (has_pressure && !(cell.pressure > 0 && std::isfinite(cell.pressure)))
    return {"pressure", cell.pressure};
  if (const double square = dot(cell.velocity, cell.velocity); !std::isfinite(square))
    return {"speed", square};
  if (const double square = dot(cell.magnetic_field, cell.magnetic_field); !std::isfinite(square))
    return {"field", square};
  return {nullptr, 0};
}

/// Counts faults, and keeps the message of the first.
struct Faults {
  double count = 0;
  std::string first;

  void add(const std::function<std::string()>& message) {
    if (++count == 1) first = message();
  }
};

}  // namespace

/// What a first pass finds, before it is known whether the file holds cells or particles.
struct GasSource::Outline {
  double count = 0;
  Cell first;
  verify::Box centres = no_box, cubes = no_box, kernels = no_box;
  Vec3 gaps{HUGE_VAL, HUGE_VAL, HUGE_VAL};  ///< from the first centre to the nearest other
  double smallest = HUGE_VAL, largest = 0, densest = 0, fastest_squared = 0, coldest = HUGE_VAL;
  Faults odd_sizes;
};

void GasSource::read(bool checks,
                     const std::function<void(const Cell&, const Place&)>& visit) const {
  if (file_.whole) {
    Vec3 centre;
    const Place place = [&] { return fmt::format("{}, at {}", name, text_of(centre)); };
    return file_.whole->for_each_cell({}, [&](const Cell& cell) {
      centre = cell.centre;
      visit(cell, place);
    });
  }
  std::size_t piece = 0, row = 0;
  std::optional<double> first_time;
  const Place place = [&] { return file_.rows.place(piece, row); };
  for (; piece < file_.rows.pieces; ++piece) {
    const GasRows rows = file_.rows.read(piece);
    if (checks) require_sound_values(file_.rows, piece, rows);
    for (row = 0; checks && row < rows[gas::time].size(); ++row) {
      if (!first_time) first_time = rows[gas::time][row];
      if (rows[gas::time][row] == *first_time) continue;
      throw InputError(fmt::format(
          "{}: the time is {:g} s, and before it was {:g} s. A run starts from one time only.",
          place(), rows[gas::time][row], *first_time));
    }
    for (row = 0; row < rows[gas::x].size(); ++row) visit(cell_at(rows, row), place);
  }
}

GasSource::Outline GasSource::outline() {
  Outline found;
  read(true, [&](const Cell& cell, const Place& place) {
    if (++found.count == 1) found.first = cell;
    has_pressure = has_pressure || !std::isnan(cell.pressure);
    const auto fault = fault_of(cell, has_pressure);
    if (fault.first != nullptr || (has_pressure && std::isnan(found.first.pressure))) {
      throw InputError(
          fault.first == nullptr
              ? fmt::format("{}, at {}: the pressure is NaN.", name, text_of(found.first.centre))
              : fmt::format("{}: the {} is {}. Density and pressure must be positive, and all "
                            "values finite.",
                            place(), fault.first,
                            std::isnan(fault.second) ? "NaN" : fmt::format("{:g}", fault.second)));
    }
    has_field = has_field || cell.magnetic_field != Vec3{};
    enclose(found.centres, cell.centre, 0);
    for (int a = 0; a < 3; ++a) {
      const double gap = std::abs(cell.centre[a] - found.first.centre[a]);
      if (gap > 1e-9 * std::abs(cell.centre[a])) found.gaps[a] = std::min(found.gaps[a], gap);
    }
    found.densest = std::max(found.densest, cell.density);
    found.fastest_squared = std::max(found.fastest_squared, dot(cell.velocity, cell.velocity));
    found.coldest = std::min(found.coldest, cell.pressure / cell.density);
    if (cell.size == 0) return;
    enclose(found.cubes, cell.centre, cell.size / 2);
    enclose(found.kernels, cell.centre, cell.reach > 0 ? cell.reach : usual_reach * cell.size);
    found.smallest = std::min(found.smallest, cell.size);
    found.largest = std::max(found.largest, cell.size);
    if (const double ratio = cell.size / found.first.size;
        std::abs(ratio / nearest_power(ratio) - 1) > 0.01) {
      found.odd_sizes.add([&] {
        return fmt::format(
            "{}: mass over density makes this cell {:.6g} cm wide, and the first {:.6g} cm. The "
            "cells of a mesh differ by powers of two.",
            place(), cell.size, found.first.size);
      });
    }
  });
  if (found.count == 0) throw InputError(name + " holds no cells or particles.");
  return found;
}

void GasSource::require_units(const Outline& found) const {
  const BareColumns& bare = file_.rows.bare;
  const auto refuse = [&](int column, const std::string& why, const char* unit) {
    throw InputError(fmt::format(
        "{}: {} has no unit, {}. Label it \"{} [{}]\" or the like, or in HDF5 give it an attribute "
        "\"units\". "
        "For code units, set problem.length_unit, problem.mass_unit and problem.time_unit.",
        name, gas::names[column], why, gas::names[column], unit));
  };
  const auto require = [&](int column, double value, const Range& usual, const char* what,
                           const char* unit) {
    if (std::ranges::count(bare.columns, column) == 0 || usual.contains(value)) return;
    refuse(column,
           fmt::format("and is hardly {}: that would make {}", units,
                       fmt::format(fmt::runtime(what), value)),
           unit);
  };
  const Vec3 sides = found.centres.high - found.centres.low;
  require(gas::x, std::max({sides.x, sides.y, sides.z}), Range::between(1e11, 1e26),
          "the gas {:.3g} cm across", "pc");
  require(gas::density, found.densest, Range::between(1e-28, 1e-6), "its peak {:.3g} g/cm^3",
          "g/cm^3");
  if (found.fastest_squared > 0)
    require(gas::vx, std::sqrt(found.fastest_squared), Range::between(100, 3e10),
            "the highest speed {:.3g} cm/s", "km/s");
  if (has_pressure)
    require(gas::pressure, std::sqrt(found.coldest), Range::between(1e3, 1e9),
            "the sound speed {:.3g} cm/s", "dyn/cm^2");
  if (found.largest > 0)
    require(gas::mass, found.largest / norm(sides), Range::between(1e-6, 100),
            "the largest cell or particle {:.3g} times as wide as the gas", "Msun");
  // A field is in gauss as a rule, whatever the other units.
  for (const int column : bare.columns) {
    if (bare.beside_other_units && column < gas::bx)
      refuse(column, "although other columns state units that are not cgs", "cgs");
  }
}

/// For cells without masses, which must be those of a uniform grid.
void GasSource::find_spacing(const Outline& found) {
  const Vec3 sides = found.centres.high - found.centres.low;
  Vec3 count;
  for (int a = 0; a < 3; ++a) {
    if (!std::isfinite(found.gaps[a]))
      throw InputError(
          fmt::format("{}: every cell has the same {}, but the gas must have three dimensions.",
                      name, "xyz"[a]));
    count[a] = std::round(sides[a] / found.gaps[a]) + 1;
    spacing_[a] = sides[a] / (count[a] - 1);
    extent[a] = count[a] * spacing_[a];
  }
  if (count.x * count.y * count.z > 4 * found.count + 1000) {
    throw InputError(fmt::format(
        "{}: its {:.0f} places are not a uniform grid, since the closest are {} apart over {}. "
        "Particles, and cells of several sizes, need a column mass.",
        name, found.count, text_of(found.gaps), text_of(sides)));
  }
  // Cubes stay cubes, whatever digits the file kept.
  const int longest = sides.x >= std::max(sides.y, sides.z) ? 0 : sides.y >= sides.z ? 1 : 2;
  for (int a = 0; a < 3; ++a) {
    if (std::abs(spacing_[longest] - spacing_[a]) * count[a] < largest_misfit * spacing_[a])
      extent[a] = count[a] * (spacing_[a] = spacing_[longest]);
  }
}

Element GasSource::element_of(const Cell& cell, double& misfit, std::array<long, 3>& site) const {
  Element e{cell.centre - origin,
            {},
            cell.volume(),
            {cell.density, cell.velocity,
             has_pressure ? cell.pressure : cell.density * isothermal_speed * isothermal_speed},
            cell.magnetic_field};
  if (are_particles) {
    e.reach = (cell.reach > 0 ? cell.reach : usual_reach * cell.size) * Vec3{1, 1, 1};
    return e;
  }
  const Vec3 sides = (cell.size == 0 ? 1 : nearest_power(cell.size / spacing_.x)) * spacing_;
  misfit = 0;
  for (int a = 0; a < 3; ++a) {
    const double half_count = std::rint(extent[a] / sides[a]) / 2;
    const double place = e.centre[a] / sides[a] + half_count - 0.5, index = std::rint(place);
    misfit = std::max(misfit, std::abs(place - index));
    site[a] = static_cast<long>(std::clamp(index, 0.0, std::max(2 * half_count - 1, 0.0)));
    e.centre[a] = (index + 0.5 - half_count) * sides[a];
  }
  e.reach = sides / 2;
  e.volume = sides.x * sides.y * sides.z;
  return e;
}

/// False if they turn out to be particles.
bool GasSource::take_as_cells(const Outline& found) {
  const bool has_sizes = found.largest > 0;
  if (found.first.reach > 0 || found.odd_sizes.count > most_faults * found.count) return false;
  if (found.odd_sizes.count > 0) throw InputError(found.odd_sizes.first);
  const verify::Box& box = has_sizes ? found.cubes : found.centres;
  origin = 0.5 * (box.low + box.high);
  if (has_sizes) {
    const Vec3 sides = box.high - box.low;
    const double longest = std::max({sides.x, sides.y, sides.z});
    spacing_ = longest / std::round(longest / found.largest) * Vec3{1, 1, 1};
    for (int a = 0; a < 3; ++a) extent[a] = spacing_[a] * std::round(sides[a] / spacing_[a]);
  } else {
    find_spacing(found);
  }
  coarsest = least_of(spacing_);
  finest = has_sizes ? coarsest * nearest_power(found.smallest / coarsest) : coarsest;
  if (norm(origin) < 1e-6 * finest) origin = {};
  spread = extent;

  const auto along = [&](int a) { return std::lround(extent[a] / spacing_[a]); };
  const long nx = along(0), ny = along(1), nz = along(2);
  const double sites = extent.x * extent.y * extent.z / (spacing_.x * spacing_.y * spacing_.z);
  if (sites > 4 * found.count + 1000) return false;
  // A bit for each of the largest cells.
  std::vector<bool> is_taken(nx * ny * nz);
  Faults misfits, repeats;
  GasAdder adder;
  read(false, [&](const Cell& cell, const Place& place) {
    double misfit = 0;
    std::array<long, 3> site{};
    const Element e = element_of(cell, misfit, site);
    adder.add(e);
    if (misfit > largest_misfit) {
      return misfits.add([&] {
        return fmt::format(
            "{}: the cell at {} lies {:.2g} of its side off the grid of the others.{}", place(),
            text_of(cell.centre), misfit,
            has_sizes ? "" : " Particles, and cells of several sizes, need a column mass.");
      });
    }
    if (e.reach.x != spacing_.x / 2) return;
    auto bit = is_taken[site[0] + nx * (site[1] + ny * site[2])];
    if (bit)
      repeats.add([&] {
        return fmt::format("{}: the cell at {} is there twice.", place(), text_of(cell.centre));
      });
    bit = true;
  });
  if (has_sizes && misfits.count > most_faults * found.count) return false;
  for (const Faults& faults : {misfits, repeats}) {
    if (faults.count > 0) throw InputError(faults.first);
  }
  sums = adder.total();
  const double filled = sums.volume / (extent.x * extent.y * extent.z);
  if (std::abs(filled - 1) < 1e-11) return true;
  if (finest < coarsest) {
    throw InputError(fmt::format(
        "{}: its cells fill {:.9g}% of their box. Give every leaf cell of the mesh, and no others.",
        name, 100 * filled));
  }
  const long hole = std::find(is_taken.begin(), is_taken.end(), false) - is_taken.begin();
  const std::array<long, 3> site{hole % nx, hole / nx % ny, hole / (nx * ny)};
  Vec3 place = origin - 0.5 * extent;
  for (int a = 0; a < 3; ++a) place[a] += (static_cast<double>(site[a]) + 0.5) * spacing_[a];
  throw InputError(
      fmt::format("{}: a grid of {} x {} x {} has {} cells, but the file has {:.0f}. The first "
                  "that it lacks is at {}.{}",
                  name, nx, ny, nz, nx * ny * nz, found.count, text_of(place),
                  has_sizes ? " If these are particles, add a column smoothing_length." : ""));
}

void GasSource::take_as_particles(const Outline& found) {
  if (found.largest == 0)
    throw InputError(name + " has smoothing lengths, and so particles, but no column mass.");
  are_particles = true;
  finest = found.smallest;
  coarsest = found.largest;
  // The file's own origin stays if it lies well within the gas.
  origin = 0.5 * (found.centres.low + found.centres.high);
  if (norm(origin) < 0.25 * least_of(found.centres.high - found.centres.low) || file_.is_ours)
    origin = {};
  const auto sides_about_origin = [&](const verify::Box& box) {
    Vec3 sides;
    for (int a = 0; a < 3; ++a)
      sides[a] = 2 * std::max(box.high[a] - origin[a], origin[a] - box.low[a]);
    return sides;
  };
  extent = sides_about_origin(found.kernels);
  spread = sides_about_origin(found.centres);
  GasAdder adder;
  for_each([&](const Element& e) { adder.add(e); });
  sums = adder.total();
}

GasSource::GasSource(std::string file_name, GasFile file, bool has_units)
    : name(std::move(file_name)),
      format(file.rows.format),
      units(file.rows.units),
      file_(std::move(file)) {
  const GasReader::Contents& contents = file_.whole ? file_.whole->contents() : file_.rows.contents;
  time = contents.time;
  periods = contents.periods;
  sinks = contents.sinks;
  if (file_.rows.files_in_snapshot > 1) {
    throw InputError(
        fmt::format("{} is one of {} files of a snapshot. Python's infall.export_gas joins them.",
                    name, file_.rows.files_in_snapshot));
  }
  const Outline found = outline();
  if (file_.rows.pieces > 0) {
    const std::vector<double> times = file_.rows.read(0)[gas::time];
    if (!times.empty()) time = times.front();
  }
  if (!has_units && !file_.is_ours) {
    require_units(found);
    if (!file_.rows.bare.columns.empty() && units == "in cgs") units = "taken to be in cgs";
  }
  if (!take_as_cells(found)) take_as_particles(found);
}

void GasSource::for_each(const std::function<void(const Element&)>& visit) const {
  read(false, [&](const Cell& cell, const Place&) {
    double misfit = 0;
    std::array<long, 3> site{};
    visit(element_of(cell, misfit, site));
  });
}

}  // namespace infall::problems::cloud
