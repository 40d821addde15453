#pragma once

namespace infall::reference {

struct Estimate {
  double value;
  double error;  ///< Absolute, in the unit of the value.
};

}  // namespace infall::reference
