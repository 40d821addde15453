#include "tests/verify/read_anything.hpp"

#include <cmath>
#include <fstream>

#include "common/parameters.hpp"
#include "tests/verify/sample_histories.hpp"
#include "verify/runs/foreign_gas.hpp"
#include "verify/tables/foreign_history.hpp"
#include "verify/tables/table.hpp"

namespace infall::test {
namespace {

namespace fs = std::filesystem;

void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

fs::path write(const fs::path& path, const std::string& bytes) {
  fs::remove(path);  // Some file systems flush a file that is truncated and written again.
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

template <class Read>
bool accepts(const Read& read) {
  try {
    read();
    return true;
  } catch (const InputError&) {
    return false;
  }
}

bool read_history(const fs::path& file) {
  verify::ForeignHistory history;
  if (!accepts([&] { history = verify::read_foreign_history({file}, {1e13, 2e33}); })) return false;
  std::vector<double> masses;
  for (const verify::SinkTrack& track : history.tracks) {
    require(!track.time.empty() && track.mass.size() == track.time.size(), "a track is ragged");
    for (std::size_t row = 0; row < track.time.size(); ++row) {
      require(std::isfinite(track.time[row]) && track.mass[row] >= 0, "a value is impossible");
      require(row == 0 || track.time[row] > track.time[row - 1], "time does not rise");
      masses.push_back(track.mass[row]);
    }
  }
  require(verify::Table::parse(to_csv(history), "the copy").column("mass") == masses,
          "the history does not read back");
  return true;
}

bool read_gas(const fs::path& file) {
  verify::ForeignGas gas;
  if (!accepts([&] { gas = verify::read_foreign_gas({file}, {}); })) return false;
  for (std::size_t i = 0; i < gas.snapshots.size(); ++i) {
    double cells = 0;
    gas.snapshots[i].open().for_each_cell([&](const verify::Cell& cell) {
      require(cell.density > 0 && !std::isnan(cell.size + norm(cell.centre)),
              "a cell is impossible");
      ++cells;
    });
    require(cells == gas.totals[i].cells, "the gas does not read back");
  }
  return true;
}

std::string declared(Parameters& parameters) {
  parameters.number("problem.radius", Dimension::length, 1, Range::positive(), "");
  parameters.vector("problem.offset", Dimension::length, {}, Range::any(), "");
  parameters.integer("problem.seed", 1, Range::non_negative(), "");
  parameters.flag("sinks.merging", false, "");
  parameters.reject_unknown();
  return parameters.to_toml();
}

template <class Load>
bool read_parameters(const Load& load) {
  Parameters first, second;
  std::string written;
  const bool accepted = accepts([&] {
    load(first);
    written = declared(first);
  });
  if (!accepted) return false;
  second.load_text(written, "the copy");
  require(declared(second) == written, "the parameters do not read back");
  return true;
}

}  // namespace

bool read_anything(const std::string& bytes, const fs::path& folder) {
  const fs::path file = write(folder / "sink_00001.csv", bytes);
  write(folder / "info_00002.txt", bytes);
  if (!fs::exists(folder / "info_00001.txt")) {
    write(folder / "info_00001.txt", ramses_info(1));
    write(folder / "sink_00002.csv", ramses_sinks(2));
  }
  accepts([&] { verify::Table::read(file); });
  const int takers = read_gas(file) + read_history(file) + read_history(folder / "sink_00002.csv") +
                     read_parameters([&](Parameters& p) { p.load_file(file); }) +
                     read_parameters([&](Parameters& p) { p.set(bytes); });
  return takers > 0;
}

}  // namespace infall::test
