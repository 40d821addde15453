#pragma once

#include <variant>

#include "problems/methods/colliding_flows.hpp"
#include "problems/methods/contact.hpp"
#include "problems/methods/free_fall.hpp"
#include "problems/methods/moving_sink.hpp"
#include "problems/methods/poisson.hpp"
#include "problems/methods/tube.hpp"
#include "problems/methods/wave.hpp"

namespace infall::problems::methods {

/// Each kind holds its parameters and exact solution, and has companions(), check() and figure().
using Case = std::variant<Tube, Wave, Poisson, FreeFall, Contact, CollidingFlows, MovingSink>;

/// Declares and reads the `problem.*` keys of the case that `run.case` names.
Case read_case(Parameters& parameters);

}  // namespace infall::problems::methods
