#include "problems/cloud/source_files.hpp"

#include <fmt/core.h>

#include <map>

#include "common/text_file.hpp"
#include "problems/cloud/start.hpp"
#include "verify/runs/run_folder.hpp"
#include "verify/tables/sink_file.hpp"

namespace infall::problems::cloud {
namespace {

namespace fs = std::filesystem;
using namespace verify::reading;

bool is_there(const fs::path& path) {
  std::error_code unreadable;
  return fs::exists(path, unreadable);
}

fs::path gas_in_folder(const fs::path& folder, bool for_sph) {
  for (const std::string name : {for_sph ? "initial_particles" : "initial_gas", "initial_gas"}) {
    for (const char* extension : {".h5", ".csv"}) {
      if (is_there(folder / (name + extension))) return folder / (name + extension);
    }
  }
  if (is_there(folder / "config.toml")) {
    const verify::RunFolder run(folder);
    if (!run.snapshots().empty()) return run.snapshots().back().path;
  }
  throw InputError(fmt::format(
      "problem.initial_file: the folder {} has neither initial_gas.csv or .h5 from "
      "--export-initial "
      "nor the snapshots of a run. For a RAMSES output, or whatever else yt reads, Python's "
      "infall.export_gas writes a file.",
      folder.string()));
}

/// A rotating, magnetised core on a grid that is not the mesh's, as rows like those of any file.
GasFile sample(int cells, bool for_sph) {
  Parameters parameters;
  parameters.load_text(
      R"(problem = { profile = "bonnor-ebert", rotational_energy_ratio = 0.05, contrast = 25 })",
      "the sample");
  if (!for_sph) parameters.set("problem.mass_to_flux=8");
  const solver::Setup core = start_core(parameters);
  const double dx = domain_of(parameters).size.x / cells;
  RowSource rows{"Built-in sample, as problem.initial_file is not set", "in cgs",
                 static_cast<std::size_t>(cells)};
  rows.read = [=](std::size_t plane) {
    GasRows values;
    const auto place = [&](int index) { return dx * (index + 0.5 - 0.5 * cells); };
    for (int i = 0; i < cells * cells; ++i) {
      const Vec3 x{place(i % cells), place(i / cells), place(static_cast<int>(plane))};
      const solver::GasState state = core.gas(x, dx);
      values[gas::density].push_back(state.density);
      values[gas::pressure].push_back(state.pressure);
      for (int a = 0; a < 3; ++a) {
        values[gas::x + a].push_back(x[a]);
        values[gas::vx + a].push_back(state.velocity[a]);
        if (core.magnetic_field) values[gas::bx + a].push_back(core.magnetic_field(x, dx)[a]);
      }
    }
    return values;
  };
  rows.place = [](std::size_t plane, std::size_t row) {
    return fmt::format("the sample, plane {}, row {}", plane, row);
  };
  return {rows};
}

solver::Sink checked_sink(const std::string& place, double mass, const Vec3& position,
                          const Vec3& velocity, const Vec3& spin) {
  if (!(mass > 0 && std::isfinite(mass + norm(position) + norm(velocity) + norm(spin))))
    throw InputError(place +
                     ": a sink needs a positive mass, and a finite position, velocity and spin.");
  solver::Sink sink;
  std::tie(sink.mass, sink.position, sink.velocity, sink.spin) =
      std::tuple(mass, position, velocity, spin);
  return sink;
}

/// The rows of the time that is nearest to the gas's.
std::vector<solver::Sink> read_sinks(const fs::path& path, const verify::GivenUnits& units,
                                     const GasSource& gas) {
  const SinkFile file = read_sink_file(path, units);
  if (file.rows.empty()) return {};
  if (!file.has_positions || !file.has_velocities)
    throw InputError(file.path + ": sinks need the columns x, y, z, vx, vy and vz.");
  const auto distance = [&](const SinkRow& row) { return std::abs(row.time - gas.time); };
  const double time = std::ranges::min(file.rows, {}, distance).time;
  // Positions from RAMSES are about the centre of its box already.
  const Vec3 origin = file.format == "RAMSES" ? Vec3{} : gas.origin;
  std::map<std::int64_t, solver::Sink> by_id;  // A restart may have repeated a time.
  for (const SinkRow& row : file.rows) {
    if (std::isnan(row.time)) throw InputError(file.place(row) + ": the time is not finite.");
    if (row.time != time) continue;
    if (row.mass > 0 && row.mass < 1e-20 * gas.sums.mass && !units.mass) {
      throw InputError(
          fmt::format("{}: the sink's mass of {:g} g is nothing beside the gas's {:.3g} g. Label "
                      "the column with its unit, as in \"mass [Msun]\".",
                      file.place(row), row.mass, gas.sums.mass));
    }
    by_id[file.has_ids ? row.id : std::ssize(by_id)] =
        checked_sink(file.place(row), row.mass, row.position - origin, row.velocity,
                     file.has_spins ? row.spin : Vec3{});
  }
  std::vector<solver::Sink> sinks;
  sinks.reserve(by_id.size());
  for (const auto& entry : by_id) sinks.push_back(entry.second);
  return sinks;
}

std::optional<double> read_unit(Parameters& p, const char* name, Dimension dimension) {
  const double unit =
      p.number(fmt::format("problem.{}_unit", name), dimension, 0, Range::non_negative(),
               fmt::format("The code's unit of {}, for files that state none; 0 for cgs", name));
  return unit > 0 ? std::optional(unit) : std::nullopt;
}

}  // namespace

SourceKeys::SourceKeys(Parameters& p)
    : gas_file(p.path("problem.initial_file", "",
                      "The gas to start from: a table, an HDF5 file, a snapshot, or the folder of "
                      "a run or of --export-initial")),
      sink_file(p.path("problem.sink_file", "",
                       "Sinks to start with, in place of those that come with the gas: any sink "
                       "history that can be graded")),
      units{read_unit(p, "length", Dimension::length), read_unit(p, "mass", Dimension::mass),
            read_unit(p, "time", Dimension::time)},
      layout{p.choice("problem.axis_order", "xyz", {"xyz", "zyx"},
                      "The order of the indices in three-dimensional HDF5 arrays") == "zyx",
             p.number("problem.cell_size", Dimension::length, 0, Range::non_negative(),
                      "The cells' side, for such arrays without coordinates")},
      sample_cells(static_cast<int>(p.integer("problem.sample_cells", 28, Range::between(8, 512),
                                              "Cells a side of the built-in sample"))) {
  if (!gas_file.empty()) {
    p.without_effect("problem.sample_cells", "problem.initial_file is given");
    return;
  }
  for (const char* key : {"problem.length_unit", "problem.mass_unit", "problem.time_unit",
                          "problem.axis_order", "problem.cell_size"})
    p.without_effect(key, "problem.initial_file is not given");
}

Source open_source(const SourceKeys& keys, bool for_sph) {
  Source source;
  fs::path path = keys.gas_file, sink_file = keys.sink_file;
  if (path.empty()) {
    source.gas = std::make_shared<GasSource>("", sample(keys.sample_cells, for_sph), true);
  } else {
    if (!is_there(path))
      throw InputError(
          fmt::format("problem.initial_file: there is no file or folder {}", path.string()));
    if (fs::is_directory(path)) path = gas_in_folder(path, for_sph);
    const fs::path folder = path.parent_path();
    source.is_export = (path.stem() == "initial_gas" || path.stem() == "initial_particles") &&
                       is_there(folder / "initial_config.toml");
    GasFile file = open_gas_file(path, keys.units, keys.layout);
    if (source.is_export) {
      source.config_file = folder / "initial_config.toml";
      if (sink_file.empty() && is_there(folder / "initial_sinks.csv"))
        sink_file = folder / "initial_sinks.csv";
    } else if (file.is_ours && file.whole && is_there(folder / "config.toml")) {
      source.config_file = folder / "config.toml";
    }
    const bool has_units =
        source.is_export || (keys.units.length && keys.units.mass && keys.units.time);
    source.gas = std::make_shared<GasSource>(path.string(), std::move(file), has_units);
  }
  if (!source.config_file.empty())
    source.config =
        parse_toml_file(read_text_file(source.config_file, mebibyte), source.config_file);
  if (!sink_file.empty()) {
    source.sinks = read_sinks(sink_file, keys.units, *source.gas);
    return source;
  }
  for (const verify::SnapshotSink& sink : source.gas->sinks) {
    source.sinks.push_back(checked_sink(fmt::format("{}, sink {}", path.string(), sink.id),
                                        sink.mass, sink.position - source.gas->origin,
                                        sink.velocity, sink.spin));
  }
  return source;
}

}  // namespace infall::problems::cloud
