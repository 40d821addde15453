#include "solver/sph/particle_snapshot.hpp"

#include <algorithm>
#include <vector>

#include "solver/io/files.hpp"
#include "solver/io/temperature.hpp"

namespace infall::solver {
namespace {

using storage::Hdf5File;
constexpr std::int32_t particle_snapshot_version = 1;

// yt ignores the units that a Gadget file states, and takes them to be its own kpc, 1e10 solar
// masses and km/s. These are those, to its last digit.
constexpr double length_unit = 3.085677580962325e21, mass_unit = 1.98841586e43, speed_unit = 1e5;
constexpr double time_unit = length_unit / speed_unit;
constexpr double density_unit = mass_unit / (length_unit * length_unit * length_unit);

void write_header(Hdf5File& file, const ParticleSnapshot& snapshot) {
  const auto real = [&](const char* name, double value) {
    file.write_attribute<double>("Header", name, {}, std::array{value});
  };
  const std::array<std::uint64_t, 6> counts{
      snapshot.id.size(), 0, snapshot.id.empty() ? 2U : 0U, 0, 0, snapshot.sinks.size()};
  file.write_attribute<std::uint64_t>("Header", "NumPart_ThisFile", {6}, counts);
  file.write_attribute<std::uint64_t>("Header", "NumPart_Total", {6}, counts);
  file.write_attribute<std::int32_t>("Header", "NumPart_Total_HighWord", {6},
                                     std::array<std::int32_t, 6>{});
  file.write_attribute<double>("Header", "MassTable", {6}, std::array<double, 6>{});
  file.write_attribute<std::int32_t>("Header", "NumFilesPerSnapshot", {}, std::array{1});
  file.write_attribute<std::int32_t>("Header", "Flag_DoublePrecision", {}, std::array{1});
  for (const char* flag :
       {"Flag_Sfr", "Flag_Cooling", "Flag_StellarAge", "Flag_Metals", "Flag_Feedback"}) {
    file.write_attribute<std::int32_t>("Header", flag, {}, std::array{0});
  }
  real("Time", snapshot.time / time_unit);
  // Any other size would mean a cube with its corner at the origin, and every particle inside it.
  real("BoxSize", 0);
  for (const char* cosmology : {"Redshift", "Omega0", "OmegaLambda"}) real(cosmology, 0);
  real("HubbleParam", 1);
  real("UnitLength_in_cm", length_unit);
  real("UnitMass_in_g", mass_unit);
  real("UnitVelocity_in_cm_per_s", speed_unit);
}

/// What Gadget's header has no place for, in cgs.
void write_own_header(Hdf5File& file, const ParticleSnapshot& snapshot) {
  const auto& [lower, upper] = snapshot.box;
  const auto [x, y, z] = snapshot.periodic;
  file.write_attribute<std::int32_t>("Infall", "version", {},
                                     std::array{particle_snapshot_version});
  file.write_attribute<double>("Infall", "time", {}, std::array{snapshot.time});
  file.write_attribute<std::int64_t>("Infall", "step", {}, std::array{snapshot.step});
  file.write_attribute<double>("Infall", "box", {2, 3},
                               std::array{lower.x, lower.y, lower.z, upper.x, upper.y, upper.z});
  file.write_attribute<std::int32_t>("Infall", "periodic", {3}, std::array{+x, +y, +z});
  file.write_attribute<double>("Infall", "mean_molecular_weight", {},
                               std::array{mean_molecular_weight});
}

/// The datasets of one type of particle.
struct Group {
  Hdf5File& file;
  std::string prefix;
  std::size_t count;

  void write(const char* name, std::span<const double> values, double unit) const {
    std::vector<double> scaled(values.begin(), values.end());
    for (double& value : scaled) value /= unit;
    file.write<double>(prefix + name, {count}, scaled);
  }
  void write(const char* name, std::span<const Vec3> vectors, double unit) const {
    std::vector<double> scaled;
    scaled.reserve(3 * vectors.size());
    for (const Vec3& v : vectors) scaled.insert(scaled.end(), {v.x / unit, v.y / unit, v.z / unit});
    file.write<double>(prefix + name, {count, 3}, scaled);
  }
  void write_ids(std::span<const std::int64_t> ids) const {
    file.write<std::int64_t>(prefix + "ParticleIDs", {count}, ids);
  }
};

void write_gas(Hdf5File& file, const ParticleSnapshot& gas) {
  const Group group{file, "PartType0/", gas.id.size()};
  group.write_ids(gas.id);
  group.write("Coordinates", gas.position, length_unit);
  group.write("Velocities", gas.velocity, speed_unit);
  group.write("Masses", gas.mass, mass_unit);
  group.write("Density", gas.density, density_unit);
  // Gadget's is the kernel's whole kernel radius.
  group.write("SmoothingLength", gas.smoothing_length, length_unit / 2);
  group.write("Pressure", gas.pressure, density_unit * speed_unit * speed_unit);
  std::vector<double> temperature(gas.id.size());
  std::ranges::transform(gas.pressure, gas.density, temperature.begin(), temperature_of);
  group.write("Temperature", temperature, 1);
  if (!gas.sound_speed.empty()) group.write("SoundSpeed", gas.sound_speed, speed_unit);
  if (!gas.potential.empty()) group.write("Potential", gas.potential, speed_unit * speed_unit);
}

/// Without gas, yt would draw its box around the sinks, and fail if that has no volume. These two
/// massless particles mark the corners of ours.
void write_corners(Hdf5File& file, const Box& box) {
  const Group group{file, "PartType2/", 2};
  group.write_ids(std::array<std::int64_t, 2>{0, 1});
  group.write("Coordinates", std::array{box.lower, box.upper}, length_unit);
  group.write("Velocities", std::array<Vec3, 2>{}, 1);
  group.write("Masses", std::array<double, 2>{}, 1);
}

void write_sinks(Hdf5File& file, std::span<const Sink> sinks) {
  const auto column = [&]<class T>(T Sink::*member) {
    std::vector<T> values;
    values.reserve(sinks.size());
    for (const Sink& sink : sinks) values.push_back(sink.*member);
    return values;
  };
  const Group group{file, "PartType5/", sinks.size()};
  group.write_ids(column(&Sink::id));
  group.write("Coordinates", column(&Sink::position), length_unit);
  group.write("Velocities", column(&Sink::velocity), speed_unit);
  group.write("Masses", column(&Sink::mass), mass_unit);
  group.write("FormationTime", column(&Sink::formation_time), time_unit);
  group.write("Spin", column(&Sink::spin), mass_unit * length_unit * speed_unit);
}

}  // namespace

void write_particle_snapshot(const std::filesystem::path& path, const ParticleSnapshot& snapshot) {
  write_whole_file(path, [&](Hdf5File& file) {
    write_header(file, snapshot);
    write_own_header(file, snapshot);
    // Gadget has no group for a type of which there are no particles.
    snapshot.id.empty() ? write_corners(file, snapshot.box) : write_gas(file, snapshot);
    if (!snapshot.sinks.empty()) write_sinks(file, snapshot.sinks);
  });
}

}  // namespace infall::solver
