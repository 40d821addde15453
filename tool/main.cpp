// The `infall` tool: all that needs no simulation. This file has its command line, and each command
// a file of its own. Only this one includes CLI11, which is slow to compile.
#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <memory>
#include <sstream>

#include "common/console.hpp"
#include "common/error.hpp"
#include "common/version.hpp"
#include "problems/verdicts.hpp"
#include "tool/check_command.hpp"
#include "tool/compare_command.hpp"
#include "tool/figures_command.hpp"
#include "tool/recipes_command.hpp"
#include "tool/redraw_command.hpp"
#include "tool/reference_command.hpp"
#include "tool/report_command.hpp"
#include "tool/study_command.hpp"
#include "tool/summary_command.hpp"
#include "verify/figures/palette.hpp"

namespace infall::cli {
namespace {

void add_reference(CLI::App& app) {
  CLI::App& parent = *app.add_subcommand("reference", "Print a reference solution");
  parent.require_subcommand(1);
  for (const Query& query : reference_queries()) {
    CLI::App& command = *parent.add_subcommand(query.name, query.description);
    command.option_defaults()->always_capture_default();
    for (const QueryOptions::Option& option : query.options.all) {
      CLI::Option* added = std::visit(
          [&](auto* value) { return command.add_option(option.name, *value, option.help); },
          option.value);
      if (std::holds_alternative<std::vector<double>*>(option.value)) added->delimiter(',');
      if (std::holds_alternative<std::string*>(option.value)) added->type_name("QUANTITY");
    }
    const auto format = std::make_shared<Format>();
    CLI::Option* json = command.add_flag("--json", format->json, "Print the summary as JSON");
    command.add_flag("--table", format->table, "Print the profile or history as CSV")
        ->excludes(json);
    command.add_option("--points", format->points, "Rows in the table");
    command.callback([query, format] { print_reference(query, *format); });
  }
}

/// Gives those that need --sinks or --gas.
std::vector<const CLI::Option*> add_grading_options(CLI::App& check, GradeRequest& request) {
  check.add_option("--sinks", request.files, "Sink histories: FLASH, RAMSES, Phantom or tables")
      ->type_name("FILE");
  CLI::Option* gas = check
                         .add_option("--gas", request.gas_files,
                                     "Cells or particles: FLASH, Gadget, HDF5 or tables")
                         ->type_name("FILE");
  std::vector<const CLI::Option*> all;
  const auto add = [&](const char* name, auto& value, const char* type, const char* help) {
    CLI::Option* option = check.add_option(name, value, help)->type_name(type);
    all.push_back(option);
    return option;
  };
  ParameterSources& sources = request.parameters;
  add("CONFIG", sources.config, "FILE", "The problem's parameters in that run, as TOML");
  add("--case", sources.case_name, "NAME", "Which case was run; by default the first");
  add("--preset", sources.preset, "NAME", "Whose tolerances apply; by default quick's");
  add("--set", sources.assignments, "KEY=VALUE", "One parameter, which overrides preset and file")
      ->allow_extra_args(false);
  add("--length-unit", request.length_unit, "UNIT", "For files that record none: AU or 6.96e10");
  add("--mass-unit", request.mass_unit, "UNIT", "Likewise: Msun or 1.989e33");
  add("--time-unit", request.time_unit, "UNIT", "Likewise: yr or \"1e3 yr\"");
  add("--gas-units", request.gas_units, "L,M,T", "If the gas has others: cgs, or as in AU,Msun,yr")
      ->needs(gas);
  add("--out", request.out, "DIR", "For results and figures; by default a new folder below runs/");
  all.push_back(check.add_flag("--overwrite", request.overwrite, "Replace an earlier grade there"));
  all.push_back(check.add_flag("--require-all", request.require_all,
                               "Fail if the files do not support every check"));
  return all;
}

CLI::Option* add_junit(CLI::App& command, std::string& file) {
  return command.add_option("--junit", file, "Also write a test case for each check, as JUnit XML")
      ->type_name("FILE");
}

void add_check(CLI::App& app, int& status) {
  const auto folder = std::make_shared<std::string>();
  const auto request = std::make_shared<GradeRequest>();
  CLI::App* check = app.add_subcommand(
      "check", "Check a finished run again, or grade another code's run; draws the figures");
  check
      ->add_option("DIR", *folder,
                   "The run's folder or, with --sinks or --gas, the problem: " +
                       problems::gradable_problems())
      ->required();
  const auto for_grading = add_grading_options(*check, *request);
  const auto output = std::make_shared<CheckOutput>();
  check->add_flag("--json", output->json, "Print the content of results.json");
  add_junit(*check, output->junit);
  check->callback([=, &status] {
    const bool has_files = !request->files.empty() || !request->gas_files.empty();
    for (const CLI::Option* option : for_grading) {
      if (!has_files && option->count() > 0)
        throw CLI::RequiresError(option->get_name(), "--sinks or --gas");
    }
    status = has_files ? check_files(*folder, *request, *output) : check_again(*folder, *output);
  });
}

void add_summary(CLI::App& app, int& status) {
  const auto folder = std::make_shared<std::string>();
  CLI::App* summary = app.add_subcommand("summary", "Print one table of the checks of many runs");
  summary->add_option("DIR", *folder, "A folder with runs below it")->required();
  summary->callback([=, &status] { status = summarise(*folder); });
}

const CLI::Option* json_flag(CLI::App& command) {
  return command.add_flag("--json")->description("Print the outcome as JSON");
}

void add_report(CLI::App& app, int& status) {
  const auto request = std::make_shared<ReportRequest>();
  CLI::App& command =
      *app.add_subcommand("report", "Write one self-contained HTML page for all runs below DIR");
  command.add_option("DIR", request->folder, "A run, or a folder with runs below it")->required();
  command.add_option("--out", request->out, "The page; by default DIR/report.html")
      ->type_name("FILE");
  command.add_option("--expect", request->expected, "Runs below DIR whose absence is a failure")
      ->type_name("NAME");
  add_junit(command, request->junit);
  const CLI::Option* json = json_flag(command);
  command.callback([=, &status] { status = report(*request, json->count() > 0); });
}

void add_run_source(CLI::App& command, RunSource& source) {
  command.add_option("--preset", source.preset, "By default quick")
      ->check(CLI::IsMember({"quick", "standard", "paper"}));
  command
      .add_option("--runs", source.folder,
                  "Where finished runs are looked for, and new ones go; by default runs")
      ->type_name("DIR");
  command
      .add_option("--launcher", source.launcher,
                  "What starts a simulation on the mesh, as in \"mpirun -n 8\"")
      ->type_name("COMMAND");
  command.add_flag("--no-run", source.no_run, "Simulate nothing; use the runs that there are");
}

void add_figure_options(CLI::App& command, FigureOptions& options) {
  const auto add_length = [&](const char* name, std::optional<double>& cm, const char* help) {
    command
        .add_option_function<std::string>(
            name, [name, &cm](const std::string& text) { cm = page_length_in_cm(text, name); },
            help)
        ->type_name("LENGTH");
  };
  add_length("--width", options.width_cm,
             "In print: column (8.4 cm), page (17.4 cm), or as in 88mm or 3.3in");
  add_length("--height", options.height_cm, "Likewise; by default it follows the width");
  command.add_option("--font-size", options.font_points, "In points; by default 7.5")
      ->check(CLI::Range(4.0, 40.0));
  command.add_option("--columns", options.columns, "Panels side by side")
      ->check(CLI::Range(1, 100));
  command.add_option("--colour-map,--color-map", options.colour_map, "Of maps; by default viridis")
      ->check(CLI::IsMember(verify::drawing::colour_map_names()));
  command.add_flag("--no-titles", options.no_titles, "Leave out the title above each figure");
  command.add_flag("--no-letters", options.no_letters, "Leave out the panels' letters");
  command.add_flag("--no-residuals", options.no_residuals, "Leave out the strips of residuals");
  command.add_flag("--no-shared-axes", options.no_shared_axes, "Give each panel its own axes");
}

void add_redraw(CLI::App& app, int& status) {
  const auto request = std::make_shared<RedrawRequest>();
  CLI::App& command = *app.add_subcommand(
      "redraw", "Draw saved figures again, for print: as PDF too, and in another size or style");
  command
      .add_option("FIGURE", request->sources,
                  "Any file of a figure, or a folder with figures below it")
      ->required();
  command.add_option("--out", request->out, "By default " + request->out)->type_name("DIR");
  add_figure_options(command, request->options);
  const CLI::Option* json = json_flag(command);
  command.callback([=, &status] { status = redraw(*request, json->count() > 0); });
}

void add_figures(CLI::App& app, int& status) {
  const auto request = std::make_shared<FigureRequest>();
  CLI::App& command = *app.add_subcommand(
      "figures", "Make the figures of Federrath et al. (2010), reusing finished runs");
  command.add_option("NUMBER", request->numbers, "Which figures; by default all");
  add_run_source(command, request->source);
  command.add_option("--out", request->out, "By default figures-PRESET, below --runs")
      ->type_name("DIR");
  add_figure_options(command, request->options);
  const CLI::Option* json = json_flag(command);
  command.callback([=, &status] { status = figures(*request, json->count() > 0); });
}

void add_recipes(CLI::App& app, int& status) {
  const auto request = std::make_shared<RecipesRequest>();
  CLI::App& command = *app.add_subcommand(
      "recipes",
      "Tabulate and draw every accretion recipe's error on every test, reusing finished runs");
  add_run_source(command, request->source);
  command
      .add_option("--out", request->out, "For the figure; by default recipes-PRESET, below --runs")
      ->type_name("DIR");
  command.add_option("--only", request->only, "The tests whose names contain this")
      ->type_name("TEXT");
  const CLI::Option* json = json_flag(command);
  command.callback([=, &status] { status = compare_recipes(*request, json->count() > 0); });
}

void add_compare(CLI::App& app, int& status) {
  const auto request = std::make_shared<CompareRequest>();
  CLI::App& command = *app.add_subcommand("compare",
                                          "Show what changed between runs or against baselines, or "
                                          "hold the cluster in SPH against the mesh's");
  command.add_option("A", request->a, "A run, a baseline, or a folder of either")->required();
  command.add_option("B", request->b, "Likewise")->required();
  CLI::Option* out =
      command
          .add_option("--out", request->out, "For the page and curves; by default " + request->out)
          ->type_name("DIR");
  CLI::Option* draw =
      command.add_option("--draw", request->draw, "Whose curves; none writes no page either")
          ->check(CLI::IsMember({"all", "changed", "none"}));
  const CLI::Option* updating = command.add_flag("--update")
                                    ->description("Write the baselines A from the runs B instead")
                                    ->excludes(out, draw, add_junit(command, request->junit));
  const CLI::Option* json = json_flag(command);
  command.callback([=, &status] {
    status = (updating->count() > 0 ? update : compare)(*request, json->count() > 0);
  });
}

void add_study(CLI::App& app, int& status) {
  const auto request = std::make_shared<StudyRequest>();
  CLI::App& command = *app.add_subcommand(
      "study", "Compare a series of runs: convergence, scatter over seeds, or invariance");
  command
      .add_option("DIR", request->words,
                  "Finished runs or grades or, with --vary, a problem and perhaps CONFIG.toml")
      ->required();
  CLI::Option* vary =
      command
          .add_option("--vary", request->variations, "Make a run for each value; 1..8 is a range")
          ->type_name("KEY=V1,V2,...")
          ->allow_extra_args(false);
  const auto add = [&](const char* name, auto& value, const char* type, const char* help) {
    return command.add_option(name, value, help)->type_name(type);
  };
  command
      .add_flag("--together", request->together, "Vary the keys in step, not in every combination")
      ->needs(vary);
  add("--case", request->case_name, "NAME", "By default the first")->needs(vary);
  add("--preset", request->preset, "NAME", "By default quick")->needs(vary);
  add("--set", request->assignments, "KEY=VALUE", "One parameter of every run")
      ->allow_extra_args(false)
      ->needs(vary);
  add("--jobs", request->jobs, "N", "Runs at a time; by default one for each core")
      ->check(CLI::Range(1, 100000))
      ->needs(vary);
  add("--launcher", request->launcher, "COMMAND",
      "What starts a simulation on the mesh, as in \"mpirun -n 8\"")
      ->needs(vary);
  add("--cell-sizes", request->cell_sizes, "H1,H2,...",
      "Of the runs in their order, in any one unit")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::Range(1e-300, 1e300).description(""))
      ->excludes(vary);
  add("--tolerance", request->tolerance, "SHARE",
      "By how much runs that should be the same may differ")
      ->check(CLI::Range(0.0, 1.0));
  add("--out", request->out, "DIR",
      "For the runs, the page and the figures; by default below runs/");
  add_junit(command, request->junit);
  const CLI::Option* json = json_flag(command);
  command.callback([=, &status] { status = study(*request, json->count() > 0); });
}

}  // namespace
}  // namespace infall::cli

int main(int argc, char** argv) {
  using namespace infall;
  console::prepare();
  CLI::App app{"References and checks for sink particles in star formation", "infall"};
  app.set_version_flag("--version", fmt::format("infall {} ({})", version(), git_commit()));
  app.require_subcommand(1);
  int status = exit_passed;
  cli::add_reference(app);
  for (const auto add : {cli::add_check, cli::add_summary, cli::add_report, cli::add_figures,
                         cli::add_redraw, cli::add_recipes, cli::add_compare, cli::add_study})
    add(app, status);
  try {
    app.parse(argc, argv);
    return console::final_status(status);
  } catch (const CLI::ParseError& error) {
    std::ostringstream help;
    const bool was_asked_for = app.exit(error, help) == 0;
    console::print(help.str());
    return console::final_status(was_asked_for ? exit_passed : exit_bad_input);
  } catch (const InputError& error) {
    console::error(error.what());
    return exit_bad_input;
  } catch (const std::exception& error) {
    console::error(error.what());
    return exit_unfinished;
  }
}
