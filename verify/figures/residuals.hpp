// The departures of a curve from its reference, for the strip under a panel.
#pragma once

#include <cstddef>
#include <limits>

#include "verify/figures/figure.hpp"

namespace infall::verify {

enum class Residual {
  percent,          ///< 100 (y / reference − 1)
  percent_of_peak,  ///< 100 (y − reference) / the largest |reference|, for one that passes zero
};

struct ResidualOptions {
  Residual kind = Residual::percent;
  /// The range of x in which the reference holds, if it is drawn further than that.
  double from = -std::numeric_limits<double>::infinity();
  double to = std::numeric_limits<double>::infinity();
};

/// Adds the residuals of the panel's series number `index` to its strip, in that series' style.
/// The reference's x must not fall. It is interpolated along the lines that the panel's axes would
/// draw, so it needs points close enough for that, or at the series' own x. Points beyond its ends
/// are left out.
void add_residuals(Panel& panel, std::size_t index, const Series& reference,
                   const ResidualOptions& options = {});

/// The same for every series of the panel but the last, which is their reference.
void add_residuals(Panel& panel, const ResidualOptions& options = {});

}  // namespace infall::verify
