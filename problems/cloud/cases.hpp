#pragma once

#include "problems/cloud/box.hpp"
#include "problems/cloud/core.hpp"
#include "problems/cloud/file.hpp"

namespace infall::problems::cloud {

inline bool is_case(const verify::RunFolder& run, std::string_view name) {
  return run.config().stored_text(keys::case_name) == name;
}

// Each reads a finished run of its case.

inline Core core_of(const verify::RunFolder& run) {
  Parameters parameters = run.config();
  return Core(parameters);
}

inline DrivenBox box_of(const verify::RunFolder& run) {
  Parameters parameters = run.config();
  return {parameters, parameters.stored_vector(keys::box_size).x};
}

inline FileRecord record_of(const verify::RunFolder& run) {
  Parameters parameters = run.config();
  return FileRecord().declared(parameters);
}

}  // namespace infall::problems::cloud
