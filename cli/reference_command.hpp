#pragma once

namespace CLI {
class App;
}

namespace infall::cli {

/// Adds `reference NAME`, which prints one reference solution while `app` parses its arguments.
/// A value that the reference cannot use is thrown as InputError.
void add_reference_command(CLI::App& app);

}  // namespace infall::cli
