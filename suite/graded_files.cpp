#include "suite/graded_files.hpp"

#include <fmt/core.h>

#include "common/constants.hpp"
#include "common/text.hpp"
#include "verify/measures/periodic.hpp"
#include "verify/tables/columns.hpp"

namespace infall::cli {
namespace {

namespace fs = std::filesystem;
using verify::GivenUnits;

std::optional<double> unit_option(const std::string& text, Dimension dimension,
                                  const std::string& option) {
  if (text.empty()) return std::nullopt;
  if (const auto named = verify::reading::unit_value(text, dimension)) return named;
  try {
    if (const double value = Units().parse(text, dimension); value > 0) return value;
    throw InputError("it is not positive");
  } catch (const InputError& cause) {
    throw InputError(
        fmt::format("{5} \"{1}\" cannot be used: {2}. Allowed: a {0} in {3}, "
                    "or with one of the units {4}.",
                    dimension_name(dimension), excerpt(text), cause.what(), cgs_unit(dimension),
                    Units().allowed(dimension), option));
  }
}

/// For legends, in which "_{" and "^{" would be markup.
std::string legend_label(const std::string& format, const std::vector<std::string>& files) {
  if (files.size() > 1) return fmt::format("{}, {} files", format, files.size());
  std::string name = fs::path(files.front()).filename().string();
  constexpr std::size_t longest = 28;
  if (name.size() > longest) name = "..." + name.substr(name.size() - longest);
  return fmt::format("{} {}", format, replace_all(excerpt(valid_utf8(name)), "{", " {"));
}

GivenUnits units_of_gas(const GradeRequest& request, GivenUnits of_sinks,
                        const verify::ForeignHistory& sinks) {
  if (request.gas_units.empty()) {
    const auto& [length, mass, time] = of_sinks;
    if (sinks.format == "Phantom" && length && mass && !time)
      of_sinks.time = std::sqrt(std::pow(*length, 3) / (constants::G * *mass));
    return of_sinks;
  }
  if (lower_case(request.gas_units) == "cgs") return {};
  const auto parts = split(request.gas_units, ',');
  if (parts.size() != 3) {
    throw InputError(fmt::format(
        "--gas-units \"{}\" must be cgs, or a length, a mass and a time, as in \"AU,Msun,1e3 yr\".",
        excerpt(request.gas_units)));
  }
  const auto unit = [&](int part, Dimension dimension) {
    return unit_option(std::string(trim(parts[part])), dimension, "--gas-units");
  };
  return {unit(0, Dimension::length), unit(1, Dimension::mass), unit(2, Dimension::time)};
}

bool is_nearer(const Vec3& place, const Vec3& centre) { return norm(place - centre) < norm(place); }

}  // namespace

GradedFiles::GradedFiles(const GradeRequest& request) {
  const GivenUnits units{unit_option(request.length_unit, Dimension::length, "--length-unit"),
                         unit_option(request.mass_unit, Dimension::mass, "--mass-unit"),
                         unit_option(request.time_unit, Dimension::time, "--time-unit")};
  if (!request.files.empty() || request.gas_files.empty()) {
    sinks = verify::read_foreign_history({request.files.begin(), request.files.end()}, units);
    label = legend_label(sinks.format, request.files);
  }
  if (request.gas_files.empty()) return;
  gas = std::make_shared<verify::ForeignGas>(verify::read_foreign_gas(
      {request.gas_files.begin(), request.gas_files.end()}, units_of_gas(request, units, sinks)));
  if (!request.files.empty()) return;
  sinks = verify::sinks_in(*gas);
  label = legend_label(gas->format, request.gas_files);
}

void GradedFiles::suggest(Parameters& parameters) const {
  if (gas && gas->has_particles) {
    parameters.integer(keys::particles, std::llround(gas->totals.front().cells),
                       Range::non_negative(),
                       "Those of the graded run at its start; by default, of its first snapshot");
  }
  // Particles may crowd anywhere, and show a sink's size only if they all fall into one.
  if (!gas || (!gas->is_mesh() && sinks.tracks.size() > 1)) return;
  const double cells = parameters.given(keys::accretion_cells)
                           ? parameters.stored_number(keys::accretion_cells)
                           : usual_accretion_cells(Recipe::threshold);
  parameters.suggest(keys::accretion_radius, cells * gas->finest_cell_size());
}

void GradedFiles::fit_to(const Problem& problem, const Parameters& resolved) {
  if (!gas) return;
  const auto declared = resolved.resolved();
  if (Parameters copy = resolved; problem.scales) gas->scales = problem.scales(copy);
  verify::require_plausible_units(*gas);

  verify::GasFrame frame{.origin = gas->centre_of_cornered_box(),
                         .are_particles = uses_sph(resolved)};
  // The user may have given the centre in the files' coordinates.
  if (declared.contains("problem.offset") &&
      is_nearer(resolved.stored_vector("problem.offset"), frame.origin))
    frame.origin = {};
  if (declared.contains(keys::boundary(0))) frame.periods = verify::periods_of(resolved);
  // RAMSES's sinks have been moved already.
  if (!sinks.tracks.empty() && is_nearer(sinks.tracks.front().position.front(), frame.origin)) {
    for (verify::SinkTrack& sink : sinks.tracks) {
      for (Vec3& position : sink.position) position -= frame.origin;
    }
  }
  frame.sinks = &sinks.tracks;
  verify::place_in_frame(*gas, frame);
  if (declared.contains(keys::accretion_radius) && !resolved.given(keys::accretion_radius) &&
      resolved.stored_number(keys::accretion_radius) > 0) {
    gas->notes.push_back({"accretion radius assumed [cm]",
                          resolved.stored_number(keys::accretion_radius), verify::missing,
                          "From the finest gas. Give the run's own as sinks.accretion_radius."});
  }
}

}  // namespace infall::cli
