#include "verify/gas/particle_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "storage/hdf5_file.hpp"
#include "verify/checks/check.hpp"

namespace infall::verify::reading {
namespace {

constexpr std::size_t particles_per_read = 1 << 16;
constexpr const char* potential_name = "PartType0/Potential";

bool is_positive(double value) { return value > 0 && std::isfinite(value); }

Vec3 row_of(const std::vector<double>& values, std::size_t row) {
  return {values[3 * row], values[3 * row + 1], values[3 * row + 2]};
}

/// The open file. Gives values in cgs, whatever units the file states.
class ParticleFile {
 public:
  /// Checks the version, and that the datasets have the lengths that the header gives.
  explicit ParticleFile(std::filesystem::path path);

  double time() const;
  Box box() const;
  std::vector<SnapshotSink> sinks() const;
  void for_each_particle(const std::function<void(const Cell&)>& visit) const;

 private:
  double header_unit(const char* name) const;

  std::filesystem::path path_;
  storage::Hdf5File file_;
  std::size_t gas_count_ = 0, sink_count_ = 0;
  double length_unit_ = 0, mass_unit_ = 0, speed_unit_ = 0;
};

ParticleFile::ParticleFile(std::filesystem::path path)
    : path_(std::move(path)), file_(storage::Hdf5File::open(path_, storage::Access::serial)) {
  if (!file_.has("Infall")) {
    refuse_snapshot(path_, "it has Gadget's layout, but not the group \"Infall\" of our own files");
  }
  if (file_.read_attribute<std::int32_t>("Infall", "version", 1).front() != 1)
    refuse_snapshot(path_, "its format is not version 1, the one that this program reads");
  length_unit_ = header_unit("UnitLength_in_cm");
  mass_unit_ = header_unit("UnitMass_in_g");
  speed_unit_ = header_unit("UnitVelocity_in_cm_per_s");

  const auto counts = file_.read_attribute<std::uint64_t>("Header", "NumPart_ThisFile", 6);
  gas_count_ = counts.front();
  sink_count_ = counts.back();
  const auto require = [&](const std::string& name, const storage::Shape& shape) {
    if ((shape[0] > 0 || file_.has(name)) && file_.shape(name) != shape) {
      refuse_snapshot(path_,
                      fmt::format("\"{}\" does not fit the header's {} particles", name, shape[0]));
    }
  };
  for (const auto& [type, count] : {std::pair{0, gas_count_}, std::pair{5, sink_count_}}) {
    for (const char* name : {"Coordinates", "Velocities"})
      require(fmt::format("PartType{}/{}", type, name), {count, 3});
    for (const char* name : {"Masses", "ParticleIDs"})
      require(fmt::format("PartType{}/{}", type, name), {count});
  }
  for (const char* name : {"Density", "SmoothingLength", "Pressure"})
    require(fmt::format("PartType0/{}", name), {gas_count_});
  if (file_.has(potential_name)) require(potential_name, {gas_count_});
}

double ParticleFile::header_unit(const char* name) const {
  const double unit = file_.read_attribute<double>("Header", name, 1).front();
  if (!is_positive(unit)) refuse_snapshot(path_, fmt::format("its {} is {}", name, unit));
  return unit;
}

double ParticleFile::time() const {
  const double time = file_.read_attribute<double>("Infall", "time", 1).front();
  if (!std::isfinite(time)) refuse_snapshot(path_, "its time is not finite");
  return time;
}

Box ParticleFile::box() const {
  const auto corners = file_.read_attribute<double>("Infall", "box", 6);
  const Box box{row_of(corners, 0), row_of(corners, 1)};
  for (int axis = 0; axis < 3; ++axis) {
    if (!is_positive(box.high[axis] - box.low[axis])) refuse_snapshot(path_, "its box is empty");
  }
  return box;
}

std::vector<SnapshotSink> ParticleFile::sinks() const {
  if (sink_count_ == 0) return {};
  const auto ids = file_.read<std::int64_t>("PartType5/ParticleIDs");
  const auto masses = file_.read<double>("PartType5/Masses");
  const auto positions = file_.read<double>("PartType5/Coordinates");
  const auto velocities = file_.read<double>("PartType5/Velocities");
  auto spins =
      file_.has("PartType5/Spin") ? file_.read<double>("PartType5/Spin") : std::vector<double>();
  spins.resize(3 * sink_count_);
  std::vector<SnapshotSink> sinks(sink_count_);
  for (std::size_t i = 0; i < sinks.size(); ++i) {
    sinks[i] = {ids[i], mass_unit_ * masses[i], length_unit_ * row_of(positions, i),
                speed_unit_ * row_of(velocities, i),
                mass_unit_ * length_unit_ * speed_unit_ * row_of(spins, i)};
  }
  std::ranges::sort(sinks, {}, &SnapshotSink::id);
  return sinks;
}

void ParticleFile::for_each_particle(const std::function<void(const Cell&)>& visit) const {
  const double density_unit = mass_unit_ / std::pow(length_unit_, 3);
  const double energy_unit = speed_unit_ * speed_unit_;
  for (std::size_t first = 0; first < gas_count_; first += particles_per_read) {
    const std::size_t rows = std::min(particles_per_read, gas_count_ - first);
    const auto read = [&](const char* name) {
      return file_.read_rows<double>(fmt::format("PartType0/{}", name), first, rows);
    };
    const auto position = read("Coordinates"), velocity = read("Velocities");
    const auto mass = read("Masses"), density = read("Density");
    const auto reach = read("SmoothingLength"), pressure = read("Pressure");
    const auto potential =
        file_.has(potential_name) ? read("Potential") : std::vector<double>(rows, missing);
    for (std::size_t i = 0; i < rows; ++i) {
      const Cell cell{.centre = length_unit_ * row_of(position, i),
                      .size = length_unit_ * std::cbrt(mass[i] / density[i]),
                      .density = density_unit * density[i],
                      .velocity = speed_unit_ * row_of(velocity, i),
                      .pressure = density_unit * energy_unit * pressure[i],
                      .potential = energy_unit * potential[i],
                      .reach = length_unit_ * reach[i]};
      if (!is_positive(cell.size) || !is_positive(cell.density) || !is_positive(cell.reach) ||
          !std::isfinite(norm(cell.centre) + norm(cell.velocity))) {
        refuse_snapshot(
            path_, fmt::format("particle {} lacks a finite place or velocity, or a positive mass, "
                               "density or smoothing length",
                               first + i + 1));
      }
      visit(cell);
    }
  }
}

class ParticleReader final : public GasReader {
 public:
  explicit ParticleReader(std::filesystem::path path) : path_(std::move(path)) {
    const ParticleFile file(path_);
    contents_ = {
        .time = file.time(), .box = file.box(), .sinks = file.sinks(), .has_particles = true};
  }

  const Contents& contents() const override { return contents_; }

  double finest_cell_size() const override {
    double finest = std::numeric_limits<double>::infinity();
    for_each_cell({}, [&](const Cell& cell) { finest = std::min(finest, cell.size); });
    return finest;
  }

  void for_each_cell(const std::optional<Box>& region,
                     const std::function<void(const Cell&)>& visit) const override {
    ParticleFile(path_).for_each_particle([&](const Cell& cell) {
      const Vec3 corner = cell.reach * Vec3{1, 1, 1};
      if (!region || overlap({cell.centre - corner, cell.centre + corner}, *region)) visit(cell);
    });
  }

 private:
  std::filesystem::path path_;
  Contents contents_;
};

}  // namespace

std::shared_ptr<const GasReader> open_particle_file(const std::filesystem::path& path) {
  return std::make_shared<ParticleReader>(path);
}

}  // namespace infall::verify::reading
