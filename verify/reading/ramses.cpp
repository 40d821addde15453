#include "verify/reading/ramses.hpp"

#include <fmt/core.h>

#include <cmath>
#include <vector>

#include "common/error.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"
#include "verify/reading/cells.hpp"
#include "verify/reading/header.hpp"

namespace infall::verify::reading {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> files_named(const fs::path& folder, std::string_view start,
                                  std::string_view end) {
  std::vector<fs::path> found;
  std::error_code unreadable;
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, unreadable)) {
    const std::string name = lower_case(entry.path().filename().string());
    if (name.starts_with(start) && name.ends_with(end))
      found.push_back(folder / entry.path().filename());
  }
  return found;
}

/// Only that of the same number will do: another's time would be wrong unseen.
fs::path info_file(const fs::path& sink_file) {
  const std::string stem = lower_case(sink_file.stem().string());
  const std::string number = stem.starts_with("sink_") ? stem.substr(5, 5) : "NNNNN";
  const std::string name = fmt::format("info_{}.txt", number);
  const auto found = files_named(sink_file.parent_path(), name, name);
  if (!found.empty()) return found.front();
  throw InputError(fmt::format(
      "{} has no column of time. If it is a RAMSES file, it must be named sink_{}.csv and have {} "
      "beside it, which holds its time and units.",
      sink_file.string(), number, name));
}

double value_of(std::string_view key, std::string_view text, const fs::path& path, bool positive) {
  for (Lines line{text}; line.next();) {
    const std::size_t equals = line.text.find('=');
    if (equals == std::string_view::npos || lower_case(trim(line.text.substr(0, equals))) != key)
      continue;
    const std::string_view cell = trim(line.text.substr(equals + 1));
    const auto value = parse_cell(cell);
    const auto refuse = [&](std::string_view why) {
      throw InputError(fmt::format("{}, line {}: {} = \"{}\" {}.", path.string(), line.number, key,
                                   excerpt(cell), why));
    };
    if (!value || !std::isfinite(*value)) refuse("is not a number");
    if (positive && *value <= 0) refuse("is not positive");
    if (!line.ended) refuse("has no line end, so it may have been cut short");
    return *value;
  }
  throw InputError(fmt::format("{} has no line \"{} = ...\".", path.string(), key));
}

}  // namespace

RamsesInfo read_ramses_info(const fs::path& sink_file) {
  const fs::path path = info_file(sink_file);
  const std::string text = replace_all(read_text_file(path), "\u00A0", " ");
  const auto positive = [&](std::string_view key) { return value_of(key, text, path, true); };
  return {value_of("time", text, path, false), positive("boxlen"), positive("unit_l"),
          positive("unit_d"), positive("unit_t")};
}

std::optional<fs::path> ramses_sink_file(const fs::path& folder) {
  const auto found = files_named(folder, "sink_", ".csv");
  if (found.size() == 1) return found.front();
  if (found.empty() && files_named(folder, "info_", ".txt").size() == 1) return std::nullopt;
  throw InputError(
      fmt::format("{} is a folder, and not one of RAMSES with a single sink_NNNNN.csv; name the "
                  "files in it.",
                  folder.string()));
}

}  // namespace infall::verify::reading
