// An integrator that shares nothing with CVODE, for checking the references. Odeint is slow to
// compile, so all tests reach it through this one function.
#pragma once

#include <functional>
#include <vector>

namespace infall::reference {

using OdeState = std::vector<long double>;
using OdeSlope = std::function<OdeState(long double t, const OdeState& y)>;

/// y(end) by Fehlberg's explicit 7(8) pair in extended precision, to 1e-16 a step.
OdeState integrate_on_odeint(const OdeSlope& slope, long double start, long double end, OdeState y);

}  // namespace infall::reference
