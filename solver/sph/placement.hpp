#pragma once

#include "solver/core/setup.hpp"
#include "solver/sph/config.hpp"
#include "solver/sph/particles.hpp"

namespace infall::solver::sph {

/// How many the parameters ask for, for gas of this mass and volume. Throws InputError if that is
/// too few or too many.
double particle_count(const Config& config, double mass, double volume);

/// Makes the particles of a set-up, with a first guess of their density and kernel radius, and
/// finds the boundary pressure. Throws InputError for gas that particles cannot represent.
void place_particles(const Config& config, const Setup& setup, State& state);

}  // namespace infall::solver::sph
