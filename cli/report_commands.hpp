#pragma once

namespace CLI {
class App;
}

namespace infall::cli {

/// Adds `infall report`, `infall figures` and `infall compare`, which set `status` to the exit
/// status.
void add_report_commands(CLI::App& app, int& status);

}  // namespace infall::cli
