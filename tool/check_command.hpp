// `infall check`. Both functions print the verdict and give the exit status.
#pragma once

#include <filesystem>
#include <string>

#include "suite/grade.hpp"

namespace infall::cli {

struct CheckOutput {
  bool json = false;
  std::string junit;
};

int check_files(const std::string& name, GradeRequest request, const CheckOutput& output);
int check_again(const std::filesystem::path& folder, const CheckOutput& output);

}  // namespace infall::cli
