// infall._core, the private half of the package. _core.pyi gives its types.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "common/constants.hpp"
#include "common/error.hpp"
#include "common/text.hpp"
#include "common/units.hpp"
#include "common/version.hpp"
#include "problems/verdicts.hpp"
#include "python/bindings/references.hpp"
#include "verify/report/junit.hpp"

namespace infall::python {
namespace {

namespace py = pybind11;
namespace fs = std::filesystem;

/// The classes are written in Python, so that export_gas can raise them without this module.
void translate(std::exception_ptr thrown) {
  const auto raise = [](const char* name, const std::exception& error) {
    PyErr_SetString(py::module_::import("infall._errors").attr(name).ptr(),
                    valid_utf8(error.what()).c_str());
  };
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const InputError& error) {
    raise("InputError", error);
  } catch (const RunError& error) {
    raise("RunError", error);
  }
}

void bind_units(py::module_& module) {
  py::enum_<Dimension>(module, "Dimension")
      .value("none", Dimension::none)
      .value("length", Dimension::length)
      .value("mass", Dimension::mass)
      .value("time", Dimension::time)
      .value("velocity", Dimension::velocity)
      .value("density", Dimension::density)
      .value("frequency", Dimension::frequency)
      .value("pressure", Dimension::pressure)
      .value("magnetic_field", Dimension::magnetic_field)
      .value("angle", Dimension::angle)
      .value("gravity", Dimension::gravity);
  module.def("parse",
             [](const std::string& text, Dimension kind) { return Units().parse(text, kind); });
  module.attr("G") = constants::G;
}

void bind_checks(py::module_& module) {
  using verify::Results;
  py::class_<Results>(module, "Results")
      .def("to_json", [](const Results& results) { return verify::to_json(results); })
      .def("table",
           [](const Results& results) {
             return valid_utf8(verify::format_checks(results.checks, results.notes));
           })
      .def("write_junit", [](const Results& results, const fs::path& file) {
        const std::string name = results.problem + "." + results.case_name;
        verify::write_junit(file, {verify::test_suite({.name = name, .results = results})});
      });
  module.def("read_results", verify::read_results);
  module.def("check_folder", problems::check_folder);
  module.def(
      "grade",
      [](const std::string& problem, const std::vector<std::string>& sinks,
         const std::vector<std::string>& gas, const std::string& config,
         const std::string& case_name, const std::string& preset,
         const std::vector<std::string>& assignments, const std::string& length_unit,
         const std::string& mass_unit, const std::string& time_unit, const std::string& gas_units,
         const std::string& out, bool overwrite, bool require_all) {
        cli::Grade grade = problems::grade_by_name(
            problem, {.files = sinks,
                      .parameters = {config, case_name, preset, assignments},
                      .length_unit = length_unit,
                      .mass_unit = mass_unit,
                      .time_unit = time_unit,
                      .out = out,
                      .overwrite = overwrite,
                      .gas_files = gas,
                      .gas_units = gas_units,
                      .require_all = require_all});
        return std::pair(std::move(grade.results), grade.folder.string());
      },
      py::arg("problem"), py::arg("sinks"), py::arg("gas"), py::arg("config"), py::arg("case"),
      py::arg("preset"), py::arg("assignments"), py::arg("length_unit"), py::arg("mass_unit"),
      py::arg("time_unit"), py::arg("gas_units"), py::arg("out"), py::arg("overwrite"),
      py::arg("require_all"));
}

}  // namespace
}  // namespace infall::python

PYBIND11_MODULE(_core, module) {
  using namespace infall::python;
  py::register_local_exception_translator(translate);
  module.attr("version") = infall::version();
  bind_units(module);
  bind_checks(module);
  bind_references(module);
}
