#pragma once

#include <pybind11/pybind11.h>

namespace infall::python {

/// Adds a function for each reference, which solves it in the units of its header. The function
/// returns a dict of the solution's numbers, and of its profiles as functions of arrays.
void bind_references(pybind11::module_& module);

}  // namespace infall::python
