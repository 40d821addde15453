#pragma once

#include <string>
#include <string_view>

#include "verify/figures/script.hpp"

namespace infall::verify::drawing {

/// gnuplot exits 0 even if cairo has given up, or has been handed a garbled label. This says what
/// is plainly wrong with a whole picture, as in "is blank", or gives nothing.
std::string fault_of(std::string_view picture, Format format);

}  // namespace infall::verify::drawing
