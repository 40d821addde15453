#include "cli/export_initial.hpp"

#include <fmt/core.h>

#include "common/error.hpp"
#include "common/text_file.hpp"

namespace infall::cli {
namespace {

std::string cells(const Vec3& v) { return fmt::format("{:.16e},{:.16e},{:.16e}", v.x, v.y, v.z); }

/// One plane of the base grid, with x running fastest.
std::string gas_rows(const solver::Setup& setup, const solver::Domain& domain, int k) {
  const double size = domain.cell_size(domain.base_depth);
  const auto count = [&](int a) {
    return domain.blocks(a, domain.base_depth) * domain.block_cells;
  };
  std::string text;
  for (int j = 0; j < count(1); ++j) {
    for (int i = 0; i < count(0); ++i) {
      const Vec3 centre =
          size * Vec3{i + 0.5 - 0.5 * count(0), j + 0.5 - 0.5 * count(1), k + 0.5 - 0.5 * count(2)};
      const solver::GasState gas = setup.gas(centre, size);
      text += fmt::format("{},{:.16e},{},{:.16e}\n", cells(centre), gas.density,
                          cells(gas.velocity), gas.pressure);
    }
  }
  return text;
}

}  // namespace

void export_initial(const solver::Setup& setup, const solver::Domain& domain,
                    const std::string& config_text, const std::filesystem::path& folder,
                    bool overwrite) {
  const auto gas = folder / "initial_gas.csv", sinks = folder / "initial_sinks.csv",
             config = folder / "initial_config.toml";
  for (const auto& file : {gas, sinks, config}) {
    if (std::error_code ignored; overwrite || !std::filesystem::exists(file, ignored)) continue;
    throw InputError(fmt::format(
        "{} exists; choose another folder, or give --overwrite to replace it", file.string()));
  }
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error)
    throw InputError(fmt::format("--export-initial {}: {}", folder.string(), error.message()));

  write_text_file(gas, [&](const TextOutput& write) {
    write("x,y,z,density,vx,vy,vz,pressure\n");
    for (int k = 0; k < domain.blocks(2, domain.base_depth) * domain.block_cells; ++k)
      write(gas_rows(setup, domain, k));
  });
  std::string rows = "time,id,mass,x,y,z,vx,vy,vz\n";
  int id = 0;
  for (const solver::Sink& sink : setup.sinks) {
    rows += fmt::format("0,{},{:.16e},{},{}\n", ++id, sink.mass, cells(sink.position),
                        cells(sink.velocity));
  }
  write_text_file(sinks, rows);
  write_text_file(config, config_text);
}

}  // namespace infall::cli
