#pragma once

namespace CLI {
class App;
}

namespace infall::cli {

/// Adds `infall check` and `infall summary`, which set `status` to the exit status.
void add_check_commands(CLI::App& app, int& status);

}  // namespace infall::cli
