#include "common/version.hpp"

#include "commit.hpp"

namespace infall {

std::string version() { return INFALL_VERSION; }
std::string git_commit() { return INFALL_COMMIT; }
std::string compiler() { return INFALL_COMPILER; }

}  // namespace infall
