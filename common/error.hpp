// The two ways in which a program gives up, and the exit statuses that scripts rely on.
#pragma once

#include <stdexcept>

namespace infall {

enum ExitStatus : int {
  exit_passed = 0,
  exit_check_failed = 1,
  exit_bad_input = 2,
  exit_unfinished = 3
};

/// What the user gave cannot be used. The message names the key, file or line and what is allowed.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The work began and could not finish: a full disk, a numerical failure.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace infall
