#include <fmt/core.h>

#include "common/constants.hpp"
#include "common/keys.hpp"
#include "problems/cloud/file.hpp"
#include "problems/cloud/mapping.hpp"
#include "problems/cloud/source_files.hpp"
#include "problems/cloud/start.hpp"
#include "problems/shared/uniform_field.hpp"
#include "reference/free_fall.hpp"

namespace infall::problems::cloud {
namespace {

constexpr double usual_sound_speed = 1.9e4;

double longest_of(const Vec3& v) { return std::max({v.x, v.y, v.z}); }

/// Only a restart has the record from its checkpoint.
bool is_restart(Parameters parameters) {
  FileRecord().declared(parameters);
  return parameters.origin(file_mass_key).source == Parameters::Source::text;
}

FileRecord record_of(const Source& source) {
  const GasSource& gas = *source.gas;
  FileRecord record{gas.sums.mass,
                    gas.sums.momentum,
                    gas.are_particles ? 0 : gas.sums.volume,
                    gas.sums.radius,
                    0,
                    reference::free_fall_time(gas.sums.median_density),
                    gas.has_field};
  double speeds = gas.sums.mass * gas.sums.rms_speed * gas.sums.rms_speed;
  for (const solver::Sink& sink : source.sinks) {
    record.mass += sink.mass;
    record.momentum += sink.mass * sink.velocity;
    speeds += sink.mass * dot(sink.velocity, sink.velocity);
  }
  record.speed = std::sqrt(speeds / record.mass);
  for (int a = 0; a < 3; ++a) {  // Round-off would differ from one build to the next.
    if (std::abs(record.momentum[a]) < 1e-15 * record.mass * record.speed) record.momentum[a] = 0;
  }
  return record;
}

/// The physics of the run that wrote the file, but nothing that follows from its resolution.
void inherit_physics(const Source& source, Parameters& p) {
  Settings inherited;
  for (const auto& [key, value] : source.config) {
    const bool is_physics =
        key.starts_with("gas.") || key.starts_with("field.") || key.starts_with("mesh.boundary_") ||
        key == keys::self_gravity || key == keys::creation || key == keys::accretion ||
        key == keys::accretion_recipe || key == "sinks.merging" || key == keys::block_cells ||
        (key == keys::gravity_boundary && value.items == std::vector<std::string>{"isolated"}) ||
        (key == keys::end_time && source.is_export);
    if (is_physics) inherited[key] = value;
  }
  p.load(inherited, Parameters::Source::suggestion);
}

/// The box and the finest cell of the run that wrote the file; zero if there is none.
std::pair<Vec3, double> earlier_mesh(const Source& source) {
  if (source.config.empty()) return {};
  Parameters earlier;
  earlier.load(source.config, Parameters::Source::file);
  const Vec3 box = earlier.stored_vector(keys::box_size);
  return {box, longest_of(box) / earlier.stored_number(keys::base_cells) /
                   std::exp2(earlier.stored_number(keys::levels))};
}

/// The file's own cells if whole blocks can hold them, and otherwise slightly smaller ones.
void suggest_mesh(const Source& source, Parameters& p) {
  const GasSource& gas = *source.gas;
  const auto [earlier_box, earlier_cell] = earlier_mesh(source);
  Vec3 box = gas.are_particles
                 ? std::max(1.1 * longest_of(gas.extent), longest_of(earlier_box)) * Vec3{1, 1, 1}
                 : gas.extent;
  if (norm(box - earlier_box) < 1e-9 * norm(box)) box = earlier_box;

  Parameters copy = p;
  const auto whole_number = [&](const char* key, double fallback) {
    return copy.number(key, Dimension::none, fallback, Range::any(), "");
  };
  const double block = std::max(whole_number(keys::block_cells, 8), 8.0);
  const double across =
      gas.are_particles
          ? std::clamp(std::exp2(std::round(std::log2(
                           longest_of(box) /
                           std::cbrt(gas.sums.volume / static_cast<double>(gas.sums.count))))),
                       32.0, 256.0)
          : longest_of(box) / gas.coarsest;
  const double wanted = std::min(block * std::ceil(across / block - 1e-6), 65536.0);
  p.suggest(keys::base_cells, static_cast<int>(wanted));
  const double cells = std::max(whole_number(keys::base_cells, wanted), block);
  const double block_side = longest_of(box) * block / cells;
  for (int a = 0; a < 3; ++a) {
    const double blocks = box[a] / block_side;
    if (std::abs(blocks - std::round(blocks)) > 1e-12 * blocks)
      box[a] = block_side * std::ceil(blocks);
  }
  p.suggest(keys::box_size, box);

  const bool has_levels = !gas.are_particles && gas.finest < gas.coarsest;
  const double finest =
      std::min(has_levels ? gas.finest : HUGE_VAL, earlier_cell > 0 ? earlier_cell : HUGE_VAL);
  const double levels =
      std::isfinite(finest) ? std::round(std::log2(block_side / block / finest)) : 2;
  p.suggest(keys::levels, static_cast<int>(std::clamp(levels, 0.0, 18.0)));
}

void require_gas_in_box(const GasSource& gas, const solver::Domain& domain) {
  for (int a = 0; a < 3; ++a) {
    const double ratio = gas.spread[a] / domain.size[a];
    if (gas.are_particles && domain.periodic(a)) continue;
    if (ratio > 1 + 1e-4) {
      throw InputError(
          fmt::format("mesh.box_size is {:.9g} cm along {}, which cuts off a part of the gas in "
                      "{}; allowed is at least {:.9g} cm",
                      domain.size[a], "xyz"[a], gas.name, gas.spread[a]));
    }
    if (domain.periodic(a) && ratio < 1 - 1e-4) {
      throw InputError(
          fmt::format("the box is periodic along {} and {:.9g} cm long, but the cells of {} span "
                      "{:.9g} cm. Choose mesh.base_cells so that whole blocks fit every side",
                      "xyz"[a], domain.size[a], gas.name, gas.spread[a]));
    }
  }
}

double read_sound_speed(Parameters& p, double fallback) {
  return p.number("problem.sound_speed", Dimension::velocity, fallback, Range::positive(),
                  "That of the coldest gas, which sets the sinks' threshold, and of all gas if the "
                  "file has no pressures");
}

void read_surroundings(Parameters& p, const solver::GasState& fallback, solver::Setup& setup) {
  setup.ambient.density =
      p.number(ambient_density_key, Dimension::density, fallback.density, Range::positive(),
               "Of the gas around the file's: by default that of its corner cell, or a hundredth "
               "of its thinnest particle's");
  setup.ambient.pressure = p.number("problem.ambient_pressure", Dimension::pressure,
                                    fallback.pressure, Range::non_negative(),
                                    "Likewise: by default that of the corner cell, or the "
                                    "particles' lowest. It may be 0 only in SPH");
  if (setup.ambient.pressure == 0 && !uses_sph(p))
    throw InputError(
        "problem.ambient_pressure = 0: the mesh has no vacuum; allowed is a pressure above 0");
}

Vec3 read_ambient_field(Parameters& p, const Vec3& fallback) {
  return p.vector("problem.ambient_field", Dimension::magnetic_field, fallback, Range::any(),
                  "The field in that gas: by default that of the corner cell or particle");
}

/// The checkpoint has the gas, and the parameters have all else that a restart needs.
solver::Setup continue_run(Parameters& p) {
  const FileRecord record = FileRecord().declared(p);
  solver::Setup setup;
  setup.sound_speed = read_sound_speed(p, usual_sound_speed);
  read_surroundings(p, {1, {}, 1}, setup);
  setup.gas = [](const Vec3&, double) -> solver::GasState {
    throw InputError("a restart does not read problem.initial_file, and so has no initial state");
  };
  if (record.has_field) {
    setup.ambient_field = read_ambient_field(p, {});
    setup.magnetic_field = [](const Vec3&, double) { return Vec3{}; };
  }
  return setup;
}

void give_particles(const std::shared_ptr<const GasSource>& gas, const solver::Domain& domain,
                    solver::Setup& setup) {
  if (std::ranges::count(domain.boundary, solver::Boundary::periodic) == 2) {
    throw InputError(
        fmt::format("run.method = \"sph\" must lay out a tube's ends itself, and cannot take the "
                    "particles of {}; give a file of cells",
                    gas->name));
  }
  if (gas->sums.heaviest > (1 + 1e-4) * gas->sums.lightest) {
    throw InputError(
        fmt::format("run.method = \"sph\" has particles of one mass, but those in {} have {:g} to "
                    "{:g} g; use run.method = \"amr\"",
                    gas->name, gas->sums.lightest, gas->sums.heaviest));
  }
  setup.particle_count = gas->sums.count;
  setup.particles = [gas] {
    std::vector<solver::GasParticle> particles;
    gas->for_each([&](const Element& e) { particles.push_back({e.centre, e.gas}); });
    return particles;
  };
}

decltype(solver::Setup::summary) summary_of(const Source& source, const FileRecord& record,
                                            double sound_speed) {
  const GasSource& gas = *source.gas;
  decltype(solver::Setup::summary) lines{
      {"Gas", fmt::format("{}{}{}", gas.name, gas.name.empty() ? "" : ": ", gas.format)},
      {"Read as",
       fmt::format("{} {}{}, {}", gas.sums.count, gas.are_particles ? "particles" : "cells",
                   gas.has_field ? " with a field" : "", gas.units)},
      {"Mass",
       fmt::format("{:.6g} Msun of gas, and {:.6g} Msun in {} sinks",
                   gas.sums.mass / constants::solar_mass,
                   (record.mass - gas.sums.mass) / constants::solar_mass, source.sinks.size())},
      {"Extent", in_length_units(longest_of(gas.spread))},
      {"Free-fall time", fmt::format("{} = {:.4g} s, at the median density of {:.3g} g/cm^3",
                                     in_years(record.free_fall_time), record.free_fall_time,
                                     gas.sums.median_density)},
      {"Mach number", fmt::format("{:.3g}, for a sound speed of {:.3g} km/s",
                                  gas.sums.rms_speed / sound_speed, sound_speed / 1e5)}};
  if (gas.origin != Vec3{})
    lines.emplace_back("Origin", fmt::format("moved to the file's ({:.6g}, {:.6g}, {:.6g}) cm",
                                             gas.origin.x, gas.origin.y, gas.origin.z));
  if (gas.time != 0)
    lines.emplace_back("Clock", fmt::format("starts at 0, which is the file's {:.6g} s", gas.time));
  if (!source.config_file.empty())
    lines.emplace_back("Physics", "by default as in " + source.config_file.string());
  return lines;
}

}  // namespace

solver::Setup start_file(Parameters& p) {
  const SourceKeys source_keys(p);
  if (is_restart(p)) return continue_run(p);
  const Source source = open_source(source_keys, uses_sph(p));
  GasSource& gas = *source.gas;
  const FileRecord record = record_of(source);
  if (!record.matches(record.declared(p))) {
    throw InputError(
        "the parameters' table [file] is not of this problem.initial_file, which may have "
        "changed since they were saved. Delete that table to use the file as it is now");
  }

  solver::Setup setup;
  gas.isothermal_speed = setup.sound_speed =
      read_sound_speed(p, gas.has_pressure ? gas.sums.least_sound_speed : usual_sound_speed);
  if (!gas.has_pressure && !p.given("problem.sound_speed"))
    p.warn(gas.name +
           " has no pressures, so its gas is taken to be isothermal at 0.19 km/s; "
           "problem.sound_speed gives another speed.");
  solver::GasState outside = gas.sums.corner.gas;
  if (gas.are_particles) outside = {gas.sums.least_density, {}, gas.sums.least_pressure};
  if (!gas.has_pressure) outside.pressure = outside.density * setup.sound_speed * setup.sound_speed;
  if (gas.are_particles) outside.density /= 100;
  read_surroundings(p, outside, setup);
  if (gas.has_field) setup.ambient_field = read_ambient_field(p, gas.sums.corner.field);

  for (int a = 0; a < 3; ++a)
    p.suggest(keys::boundary(a), gas.periods[a] > 0 ? "periodic" : "ambient");
  p.suggest(keys::end_time, 1.3 * record.free_fall_time);
  inherit_physics(source, p);
  suggest_mesh(source, p);
  if (source_keys.gas_file.empty()) {  // The sample need only run until it has a sink.
    p.suggest(keys::levels, 1);
    p.suggest(keys::end_time, 0.7 * record.free_fall_time);
  }
  p.suggest(keys::snapshot_times, collapse_snapshots(p));
  const Mapping mapping{source.gas, domain_of(p), setup.ambient, setup.ambient_field};
  require_gas_in_box(gas, mapping.domain);
  if (uses_sph(p) && !gas.are_particles && norm(mapping.domain.size) < 1.001 * norm(gas.extent))
    p.without_effect("problem.ambient_pressure",
                     "in SPH the file's own cells give the outer pressure");
  if (gas.has_field) {
    p.suggest(
        keys::max_alfven_speed,
        usual_alfven_limit(
            norm(setup.ambient_field), setup.ambient.density,
            std::hypot(std::sqrt(setup.ambient.pressure / setup.ambient.density), record.speed),
            record.mass, mapping.domain.finest_cell()));
  }
  if (source.sinks.empty()) warn_if_unresolved(p, gas.sums.median_density, setup.sound_speed);

  mapping.give_points(setup);
  setup.fill = [mapping](std::span<solver::GasPatch> patches) { mapping.fill(patches); };
  setup.finest_detail = gas.finest;
  setup.sinks = source.sinks;
  setup.gas_mass = gas.sums.mass;
  if (uses_sph(p) && gas.are_particles) give_particles(source.gas, mapping.domain, setup);
  setup.summary = summary_of(source, record, setup.sound_speed);
  return setup;
}

}  // namespace infall::problems::cloud
