#include "tool/simulations.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>
#include <set>

#include "common/error.hpp"
#include "common/keys.hpp"
#include "common/platform.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"

namespace infall::cli {
namespace {

namespace fs = std::filesystem;

/// A key that only one side has belongs to another version, and says nothing.
bool has_same(const Settings& wanted, const fs::path& folder, bool with_checks) {
  std::set<std::string> free{"run.max_steps", "run.max_wall_time", "run.checkpoint_interval"};
  // Companions that are not needed do no harm.
  if (const auto companions = wanted.find(keys::companions);
      companions != wanted.end() && companions->second.items == std::vector<std::string>{"false"})
    free.insert(companions->first);
  Settings found;
  try {
    found = parse_toml(read_text_file(folder / "config.toml"), "config.toml", "");
  } catch (const InputError&) {
    return false;
  }
  return found.contains(keys::problem_name) && std::ranges::all_of(wanted, [&](const auto& entry) {
           const std::string& key = entry.first;
           return free.contains(key) || (!with_checks && key.starts_with("checks.")) ||
                  !found.contains(key) || agree(entry.second, found.at(key));
         });
}

}  // namespace

std::string program_for(const std::string& problem) {
  const std::string name = fmt::format("infall-{}", problem);
  std::error_code ignored;
  const fs::path beside = platform::own_program().parent_path() / name;
  return quoted_for_shell(fs::exists(beside, ignored) ? beside.string() : name);
}

Settings configuration_of(const std::string& command) {
  const std::string line = command + " --print-config";
  std::FILE* pipe = popen(line.c_str(), "r");
  std::string text;
  for (int c = 0; pipe != nullptr && (c = std::fgetc(pipe)) != EOF;) text += static_cast<char>(c);
  if (pipe == nullptr || pclose(pipe) != 0) throw InputError(fmt::format("{} failed", line));
  return parse_toml(text, "--print-config", "");
}

bool has_same_physics(const Settings& wanted, const fs::path& folder) {
  return has_same(wanted, folder, false);
}

bool has_same_physics_and_checks(const Settings& wanted, const fs::path& folder) {
  return has_same(wanted, folder, true);
}

bool has_checkpoint(const fs::path& folder) {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().stem().string().starts_with("checkpoint_") &&
        entry.path().extension() == ".h5")
      return true;
  }
  return false;
}

}  // namespace infall::cli
