// The only user of gnuplot-iostream.
#pragma once

#include <string>

#include "verify/figures/figure.hpp"
#include "verify/figures/script.hpp"

namespace infall::verify::drawing {

/// The bytes of the picture, from the gnuplot on PATH. Throws RunError.
std::string render(const Figure& figure, const Layout& layout, Format format);

}  // namespace infall::verify::drawing
