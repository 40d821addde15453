#include "tool/redraw_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "common/error.hpp"
#include "tool/json_output.hpp"
#include "verify/figures/description.hpp"

namespace infall::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* advice =
    "`infall check DIR` draws a run's figures again, each with its NAME.json";

bool is_same_folder(const fs::path& a, const fs::path& b) {
  std::error_code absent;
  return fs::equivalent(fs::absolute(a), fs::absolute(b), absent);
}

/// Each description, by the name that its new files get below --out.
std::map<fs::path, fs::path> find_figures(const RedrawRequest& request) {
  std::map<fs::path, fs::path> figures;
  const auto add = [&](fs::path name, const fs::path& file) {
    name.replace_extension();
    if (is_same_folder((request.out / name).parent_path(), fs::absolute(file).parent_path())) {
      throw InputError(fmt::format("--out {} would replace {} itself; choose another folder",
                                   request.out, file.string()));
    }
    const fs::path& holder = figures.emplace(name, file).first->second;
    if (fs::equivalent(holder, file)) return;
    throw InputError(fmt::format("{} and {} would both be drawn as {}; redraw them one at a time",
                                 holder.string(), file.string(), (request.out / name).string()));
  };
  for (const fs::path source : request.sources) {
    if (!fs::is_directory(source)) {
      const fs::path file = fs::path(source).replace_extension(".json");
      if (!fs::exists(file)) {
        throw InputError(fs::exists(source) ? fmt::format("{} has no description beside it; {}",
                                                          source.string(), advice)
                                            : fmt::format("{} does not exist", source.string()));
      }
      add(file.filename(), file);
      continue;
    }
    bool has_figure = false;
    for (fs::recursive_directory_iterator
             entry(source, fs::directory_options::skip_permission_denied),
         end;
         entry != end; ++entry) {
      if (entry->is_directory() && is_same_folder(entry->path(), request.out))
        entry.disable_recursion_pending();
      if (!verify::is_figure_description(entry->path())) continue;
      has_figure = true;
      const fs::path name = entry->path().lexically_relative(source);
      // A run's figures/ adds nothing to a name.
      const bool is_of_run = name.parent_path().filename() == "figures";
      add(is_of_run ? name.parent_path().parent_path() / name.filename() : name, entry->path());
    }
    if (!has_figure)
      throw InputError(fmt::format("{} holds no described figure; {}", source.string(), advice));
  }
  return figures;
}

}  // namespace

int redraw(const RedrawRequest& request, bool json) {
  int status = exit_passed;
  Json list = Json::array();
  for (const auto& [name, description] : find_figures(request)) {
    const fs::path target = request.out / name;
    std::string remark;
    // One that cannot be read or drawn does not stop the rest.
    int failure = exit_bad_input;
    try {
      const verify::Figure figure = verify::read_figure(description);
      failure = exit_unfinished;
      remark = save_for_print(figure, request.options, target.parent_path(), target.filename());
      failure = exit_passed;
      if (!json) console::print(fmt::format("{}.{{pdf,png,svg,csv,json}}\n", target.string()));
      if (!remark.empty()) console::warn(fmt::format("{}: {}", target.string(), remark));
    } catch (const InputError& error) {
      console::error(remark = error.what());
    }
    status = std::max(status, failure);
    list.push_back({{"source", description.string()},
                    {"drawn", failure == exit_passed},
                    {"name", target.string()},
                    {"remark", remark}});
  }
  if (json) print_json({{"figures", list}});
  return status;
}

}  // namespace infall::cli
