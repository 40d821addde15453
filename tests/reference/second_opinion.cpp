#include "tests/reference/second_opinion.hpp"

#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>

namespace infall::reference {

OdeState integrate_on_odeint(const OdeSlope& slope, long double start, long double end,
                             OdeState y) {
  namespace odeint = boost::numeric::odeint;
  using Stepper =
      odeint::controlled_runge_kutta<odeint::runge_kutta_fehlberg78<OdeState, long double>>;
  const auto system = [&](const OdeState& state, OdeState& out, long double t) {
    out = slope(t, state);
  };
  odeint::integrate_adaptive(Stepper(Stepper::error_checker_type(1e-30L, 1e-16L)), system, y, start,
                             end, (end - start) * 1e-9L);
  return y;
}

}  // namespace infall::reference
