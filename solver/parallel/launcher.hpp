// What the environment tells of the program that started this one.
#pragma once

#include <optional>
#include <string>

namespace infall::parallel {

struct Launch {
  int processes;
  std::string variable;  ///< that says so
};

/// Nothing if no launcher has said how many processes it started.
std::optional<Launch> launch();

/// Throws InputError if MPI has joined fewer or more ranks than were started.
void require_all_launched(int ranks);

}  // namespace infall::parallel
