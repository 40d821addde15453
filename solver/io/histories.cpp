#include "solver/io/histories.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstring>

#include "common/error.hpp"
#include "solver/parallel/ranks.hpp"

namespace infall::solver {
namespace {

constexpr std::array<std::string_view, 2> names{"history.csv", "sinks.csv"};
constexpr std::string_view field_columns = ",magnetic_energy,divergence_error,max_alfven_speed";
constexpr std::string_view boundary_columns =
    ",boundary_px,boundary_py,boundary_pz,boundary_lx,boundary_ly,boundary_lz,boundary_energy";
constexpr std::string_view energy_columns = ",kinetic_energy,thermal_energy,potential_energy";

/// One line of CSV. Reals get 17 digits, which is enough to read the same bits back.
class Row {
 public:
  Row& operator<<(std::int64_t value) { return add(fmt::format("{},", value)); }
  Row& operator<<(double value) { return add(fmt::format("{:.16e},", value)); }
  Row& operator<<(const Vec3& v) { return *this << v.x << v.y << v.z; }
  std::string_view line() {
    text_.back() = '\n';
    return text_;
  }

 private:
  Row& add(const std::string& cell) {
    text_ += cell;
    return *this;
  }
  std::string text_;
};

}  // namespace

void Histories::File::require(bool success) const {
  if (!success)
    throw RunError(fmt::format("cannot write {}: {}", path.string(), std::strerror(errno)));
}

void Histories::File::write(std::string_view text) {
  require(std::fwrite(text.data(), 1, text.size(), stream.get()) == text.size());
  length += std::ssize(text);
}

Histories::Histories(const std::filesystem::path& folder, const Lengths& lengths,
                     const RunState& state, const Diagnostics& diagnostics) {
  std::string more_columns(diagnostics.field ? field_columns : "");
  for (const auto& account : state.accounts) more_columns.append(",").append(account.first);
  if (state.records_energies) more_columns.append(energy_columns);
  if (state.outflow) more_columns.append(boundary_columns);
  parallel::on_first_rank([&] {
    for (int f = 0; f < 2; ++f) {
      File& file = files_[f];
      file.path = folder / names[f];
      file.length = lengths[f];
      file.stream.reset(std::fopen(file.path.c_str(), "a"));
      file.require(file.stream && ftruncate(fileno(file.stream.get()), file.length) == 0);
      if (file.length == 0)
        file.write(fmt::format("{}{}\n", headers[f], f == 0 ? more_columns : ""));
    }
  });
}

void Histories::append(const RunState& state, const Diagnostics& diagnostics) {
  if (!parallel::is_first_rank()) return;
  Row totals;
  totals << state.step << state.time << state.dt << diagnostics.elements << diagnostics.gas_mass
         << diagnostics.sink_mass << state.boundary_mass << diagnostics.momentum
         << diagnostics.angular_momentum << diagnostics.max_density
         << std::int64_t{std::ssize(state.sinks)} << state.floor_mass;
  if (diagnostics.field)
    totals << diagnostics.field->energy << diagnostics.field->divergence_error
           << diagnostics.field->max_alfven_speed;
  for (const auto& account : state.accounts) totals << account.second;
  if (state.records_energies)
    totals << diagnostics.kinetic_energy << diagnostics.thermal_energy
           << diagnostics.potential_energy;
  if (const auto& out = state.outflow)
    totals << out->momentum << out->angular_momentum << out->energy;
  files_[0].write(totals.line());
  for (const Sink& sink : state.sinks) {
    Row row;
    row << state.time << sink.id << sink.mass << sink.position << sink.velocity << sink.spin
        << (state.dt > 0 ? sink.accreted / state.dt : 0.0);
    files_[1].write(row.line());
  }
}

void Histories::flush() {
  for (const File& file : files_) {
    if (file.stream) file.require(std::fflush(file.stream.get()) == 0);
  }
}

Histories::Lengths Histories::secure() {
  parallel::on_first_rank([&] {
    flush();
    for (const File& file : files_) file.require(fsync(fileno(file.stream.get())) == 0);
  });
  return parallel::gather(std::vector{Lengths{files_[0].length, files_[1].length}}).front();
}

bool Histories::reach(const std::filesystem::path& folder, const Lengths& lengths) {
  for (int f = 0; f < 2; ++f) {
    std::error_code error;
    const auto size = std::filesystem::file_size(folder / names[f], error);
    if (error || static_cast<std::int64_t>(size) < lengths[f]) return false;
  }
  return true;
}

}  // namespace infall::solver
