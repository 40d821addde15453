#include "problems/cloud/file.hpp"

namespace infall::problems::cloud {

using namespace verify;

FileRecord FileRecord::declared(Parameters& p) const {
  const auto found = [](const char* what) {
    return std::string("Found in the file, and not to be set: ") + what;
  };
  const FileRecord record{
      p.number(file_mass_key, Dimension::mass, mass, Range::positive(),
               found("the mass of gas and sinks")),
      p.vector("file.momentum", Dimension::none, momentum, Range::any(),
               found("their momentum, in cgs")),
      p.number("file.volume", Dimension::none, volume, Range::non_negative(),
               found("the volume of its cells in cgs, or 0 for particles")),
      p.number("file.radius", Dimension::length, radius, Range::positive(),
               found("the radius of a uniform sphere whose mass is as widely spread")),
      p.number("file.speed", Dimension::velocity, speed, Range::non_negative(),
               found("the rms speed of the mass")),
      p.number("file.free_fall_time", Dimension::time, free_fall_time, Range::positive(),
               found("the unit tff, at the density that half the gas's mass exceeds")),
      p.flag("file.has_field", has_field, found("whether it has a magnetic field"))};
  p.define_unit("tff", Dimension::time, record.free_fall_time);
  return record;
}

bool FileRecord::matches(const FileRecord& other) const {
  const auto near = [](double a, double b) { return std::abs(a - b) <= 1e-13 * std::abs(a); };
  return near(mass, other.mass) && norm(momentum - other.momentum) <= 1e-13 * mass * speed &&
         near(volume, other.volume) && near(radius, other.radius) && near(speed, other.speed) &&
         near(free_fall_time, other.free_fall_time) && has_field == other.has_field;
}

Scales FileRecord::scales(const Parameters& resolved) const {
  return {mass, radius, resolved.stored_number("problem.sound_speed"), speed, free_fall_time};
}

void FileRecord::check(const RunFolder& run, cli::Verdict& verdict) const {
  const auto first = [&](const char* column) {
    const std::vector<double>& values = run.history().column(column);
    return values.empty() ? missing : values.front();
  };
  const double start = first("gas_mass") + first("sink_mass");
  if (run.uses_sph() && volume > 0) {
    return verdict.notes.push_back(
        {"first mass / the file's", start / mass, missing,
         "particles are laid on the cloud, and not on its surroundings"});
  }
  const Vec3 box = run.config().stored_vector(keys::box_size);
  const double empty = run.uses_sph() ? 0 : std::max(box.x * box.y * box.z - volume, 0.0);
  const double added = empty * run.config().stored_number(ambient_density_key);
  constexpr const char* reason =
      "Each cell or particle is shared out whole, so only round-off remains";
  verdict.checks.push_back(
      check_absolute({"mass mapped / the file's - 1", reason,
                      "The sum over the file, and the surroundings that fill the rest of the box"},
                     (start - added) / mass - 1, 0, 1e-12 * (1 + added / mass)));
  const Vec3 mapped{first("px"), first("py"), first("pz")};
  verdict.checks.push_back(check_at_most(
      {"momentum mapped - the file's / (M v)", reason, "The sum over the file"},
      norm(mapped - momentum) / (mass * std::hypot(speed, scales(run.config()).sound_speed)),
      1e-12));
  if (added > 1e-9 * mass)
    verdict.notes.push_back({"surroundings added / the file's mass", added / mass, missing,
                             "see problem.ambient_density"});
  if (has_field) {
    verdict.notes.push_back({"divergence error as mapped", first("divergence_error"), missing,
                             "the rms of dx div B over the rms of B"});
  }
}

}  // namespace infall::problems::cloud
