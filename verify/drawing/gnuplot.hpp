// The only user of gnuplot-iostream.
#pragma once

#include <string>

#include "verify/drawing/script.hpp"
#include "verify/figure.hpp"

namespace infall::verify::drawing {

/// The bytes of the picture, from the gnuplot on PATH. Throws RunError.
std::string render(const Figure& figure, Format format);

}  // namespace infall::verify::drawing
