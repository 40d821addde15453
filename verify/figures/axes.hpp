// The ranges of a figure's axes, and which neighbours share one.
#pragma once

#include "verify/figures/figure.hpp"
#include "verify/figures/layout.hpp"

namespace infall::verify::drawing {

/// A layout with its columns, scales and groups, but no lengths yet.
Layout choose_axes(const Figure& figure);

}  // namespace infall::verify::drawing
