#include "solver/run/forecast.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/constants.hpp"
#include "solver/parallel/memory.hpp"
#include "solver/parallel/ranks.hpp"
#include "solver/sph/placement.hpp"

namespace infall::solver {
namespace {

using constants::G;
using constants::pi;
using Lines = decltype(Setup::summary);

/// The program and its libraries, and the buffers for its files.
constexpr double bytes_per_rank = 4e7;

std::string length(double cm) {
  return cm < 1e11 ? fmt::format("{:.3g} cm", cm) : fmt::format("{:.4g} AU", cm / constants::au);
}

std::string memory(double bytes) {
  bytes += bytes_per_rank * parallel::rank_count();
  return bytes < 0.995e9 ? fmt::format("{:.0f} MB", 10 * std::round(bytes / 1e7))
                         : fmt::format("{:.1f} GB", bytes / 1e9);
}

/// A level is needed only by gas whose Jeans length is too short for the level below. So it is
/// largest if all the mass has just that density. Whole blocks round that up, to 4³ at the least.
double most_refined_cells(const Config& config, const Setup& setup) {
  const Domain& domain = config.domain;
  const double volume = domain.size.x * domain.size.y * domain.size.z;
  double cells = 0;
  for (int depth = domain.base_depth + 1; depth <= domain.finest_depth; ++depth) {
    const double dx = domain.cell_size(depth),
                 jeans_length = config.refinement.jeans_cells * 2 * dx;
    const double dense_volume = setup.gas_mass * G * jeans_length * jeans_length /
                                (pi * setup.sound_speed * setup.sound_speed);
    const double side = std::cbrt(dense_volume) / dx + 4 * domain.block_cells;
    cells += 7.0 / 8 * std::min(side * side * side, volume / (dx * dx * dx));
  }
  return cells;
}

void describe_mesh(const Config& config, const Setup& setup, Lines& lines) {
  const Domain& domain = config.domain;
  const auto along = [&](int a) {
    return domain.blocks(a, domain.base_depth) * domain.block_cells;
  };
  const int levels = domain.finest_depth - domain.base_depth;
  lines.emplace_back("Base grid",
                     fmt::format("{} x {} x {} cells of {}", along(0), along(1), along(2),
                                 length(domain.cell_size(domain.base_depth))));
  if (levels > 0) {
    lines.emplace_back("Finest cell",
                       fmt::format("{}, on level {}", length(domain.finest_cell()), levels));
  }
  const double base = 1.0 * along(0) * along(1) * along(2), bytes = domain.contents.bytes;
  std::string need = "about " + memory(base * bytes);
  if (levels > 0) {
    need += " for the base grid, and up to about " +
            memory((base + most_refined_cells(config, setup)) * bytes) + " in collapse";
  }
  lines.emplace_back("Memory", need);
}

void describe_particles(const Config& config, const Setup& setup, Lines& lines) {
  const Vec3& box = config.domain.size;
  const double volume =
      setup.cloud_radius > 0 ? 4 * pi / 3 * std::pow(setup.cloud_radius, 3) : box.x * box.y * box.z;
  const double count = setup.particles
                           ? static_cast<double>(setup.particle_count)
                           : sph::particle_count(config.for_particles(), setup.gas_mass, volume);
  lines.emplace_back("Particles", fmt::format("about {:.0f} of {:.3g} Msun", count,
                                              setup.gas_mass / count / constants::solar_mass));
  lines.emplace_back("Memory", "about " + memory(count * sph::bytes_per_particle));
}

}  // namespace

std::string forecast(const Config& config, const Setup& setup) {
  if (setup.summary.empty()) return "";
  Lines lines = setup.summary;
  lines.emplace_back("End", fmt::format("{:.4g} kyr", config.run.end_time / constants::year / 1e3));
  if (config.sinks.creation) {
    lines.emplace_back("Sinks", fmt::format("{} in radius, from {:.3g} g/cm^3",
                                            length(config.sinks.accretion_radius),
                                            config.sinks.density_threshold));
  }
  (config.method == GasMethod::sph ? describe_particles : describe_mesh)(config, setup, lines);
  lines.back().second += fmt::format("; there are {:.3g} GB", parallel::memory_limit() / 1e9);
  std::size_t width = 0;
  for (const auto& line : lines) width = std::max(width, line.first.size());
  std::string text;
  for (const auto& [name, value] : lines) text += fmt::format("  {:<{}}  {}\n", name, width, value);
  return text;
}

std::string describe_mapping(const Method& method) {
  const Diagnostics& now = method.diagnostics();
  std::string text = fmt::format("Mapped onto {} {}, with {:.6g} Msun of gas", now.elements,
                                 method.element_name(), now.gas_mass / constants::solar_mass);
  if (now.field)
    text +=
        fmt::format("; the rms of dx div B is {:.2g} of the rms of B", now.field->divergence_error);
  return text + "\n";
}

}  // namespace infall::solver
