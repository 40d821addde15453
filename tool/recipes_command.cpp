#include "tool/recipes_command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/error.hpp"
#include "common/keys.hpp"
#include "tool/json_output.hpp"
#include "verify/figures/figure.hpp"

namespace infall::cli {
namespace {

using namespace verify;

struct Trial {
  std::string name;
  PaperRun run;
  std::string check;
  double right = missing;  ///< the check's value without any error, unless that is its expected one
  double bondi_cells = 0;  ///< if it is a point of the isothermal sweep
};

std::vector<Trial> all_trials() {
  const auto run = [](const char* problem, const char* name, std::vector<std::string> assignments) {
    return PaperRun{.problem = problem, .case_name = name, .assignments = std::move(assignments)};
  };
  const std::string rate = "accretion rate [g/s]", alone = "run.companions=false";
  std::vector<Trial> trials;
  // At 6 and 8 cells the sonic point is near the sink's edge, where `hybrid` is at its worst.
  for (const double cells : {0.1, 0.3, 1.0, 3.0, 6.0, 8.0, 10.0}) {
    trials.push_back({fmt::format("Bondi, r_B = {:g} Δx", cells),
                      run("accretion", "bondi", {fmt::format("problem.bondi_cells={}", cells)}),
                      rate, missing, cells});
  }
  for (const double cells : {1.0, 10.0}) {
    trials.push_back({fmt::format("Bondi, γ = 1.4, r_B = {:g} Δx", cells),
                      run("accretion", "bondi",
                          {"problem.gamma=1.4", fmt::format("problem.bondi_cells={}", cells)}),
                      rate});
  }
  for (const double mach : {0.5, 1.5, 3.0}) {
    trials.push_back(
        {fmt::format("Wind at Mach {:g}", mach),
         run("accretion", "bondi-hoyle", {fmt::format("problem.mach={}", mach), alone}),
         "accretion rate / interpolation", 1});
  }
  const PaperRun invariance = run("accretion", "invariance", {});
  trials.insert(
      trials.end(),
      {{"Boost to Mach 3", invariance, "change of the rate after a boost to Mach 3", 0},
       {"Shift within the cell", invariance, "change of the rate after a shift within the cell", 0},
       {"Level boundary nearby", invariance, "change of the rate beside a level boundary", 0},
       {"Disc", run("accretion", "disc", {alone}), "accreted share of the disc", 0},
       {"Shu, A = 2.0004", run("sis-shu", "expansion-wave", {}), rate},
       {"Shu, A = 29", run("sis-shu", "collapse", {}), rate},
       {"Larson-Penston", run("sis-shu", "larson-penston", {}), rate},
       {"Bonnor-Ebert", run("bonnor-ebert", "low-threshold", {alone}),
        "sink mass error / cloud mass", 0}});
  return trials;
}

double error_in(const Trial& trial, const FoundRun& run) {
  const std::vector<Check>& checks = run.results.value().checks;
  const auto check = std::ranges::find(checks, trial.check, &Check::name);
  if (check == checks.end()) return missing;
  return std::isnan(trial.right) ? check->measured / check->expected - 1
                                 : check->measured - trial.right;
}

std::string as_percent(double error) {
  if (std::isnan(error)) return "–";
  const double size = std::abs(100 * error);
  const std::string digits = fmt::format("{:.{}f}", size, size >= 9.95 ? 0 : size >= 0.995 ? 1 : 2);
  return fmt::format("{}{}%", digits == "0.00" ? "" : error < 0 ? "−" : "+", digits);
}

/// `errors` has a row for each trial, and a column for each recipe.
Figure figure_of(const std::vector<Trial>& trials, const std::vector<std::vector<double>>& errors,
                 const std::string& preset) {
  constexpr double least = 1e-4;
  Panel sweep{.title = "Isothermal Bondi flow",
              .x = {.label = "Bondi radius [finest cells]", .log = true, .min = 0.07, .max = 14},
              .y = {.label = "Size of the error", .log = true, .min = least / 2}};
  Panel all{
      .title = "Every test",
      .x = {.label = "Row of the table", .min = 0, .max = static_cast<double>(trials.size()) + 1},
      .y = sweep.y};
  for (int recipe = 0; recipe < std::ssize(recipe_names); ++recipe) {
    Series line{.label = std::string(recipe_names[recipe]), .colour = recipe};
    Series points{.style = Style::points, .colour = recipe};
    for (std::size_t row = 0; row < trials.size(); ++row) {
      const double size = std::isnan(errors[row][recipe])
                              ? missing
                              : std::max(std::abs(errors[row][recipe]), least);
      points.x.push_back(static_cast<double>(row) + 1 + 0.12 * (recipe - 2));
      points.y.push_back(size);
      if (trials[row].bondi_cells == 0) continue;
      line.x.push_back(trials[row].bondi_cells);
      line.y.push_back(size);
    }
    sweep.series.push_back(line);
    points.label = line.label;
    all.series.push_back(points);
  }
  const std::string title = fmt::format(
      "The recipes' errors at the {} preset; those below {:g} are drawn there", preset, least);
  if (sweep.series.front().x.size() < 2) return {title, 1, {all}};
  return {title, 2, {sweep, all}};
}

}  // namespace

int compare_recipes(const RecipesRequest& request, bool json) {
  std::vector<Trial> trials = all_trials();
  std::erase_if(trials, [&](const Trial& trial) {
    return trial.name.find(request.only) == std::string::npos;
  });
  if (trials.empty())
    throw InputError(fmt::format(
        "--only \"{}\" is in the name of no test; try Bondi, Wind, Disc or Shu", request.only));

  PaperRuns runs(request.source);
  std::vector<std::vector<double>> errors;
  std::string table = "| Row | Test |", rule = "|---|---|", rows;
  for (const std::string_view name : recipe_names) {
    table += fmt::format(" `{}` |", name);
    rule += "---|";
  }
  Json list = Json::array();
  for (const Trial& trial : trials) {
    std::vector<double>& row = errors.emplace_back();
    Json by_recipe = Json::object();
    rows += fmt::format("| {} | {} |", errors.size(), trial.name);
    for (const std::string_view name : recipe_names) {
      PaperRun wanted = trial.run;
      wanted.assignments.push_back(fmt::format("{}={}", keys::accretion_recipe, name));
      // Some recipes read cells beyond the finest level, which should be at the sink's time.
      wanted.assignments.insert(wanted.assignments.begin(),
                                fmt::format("{}=false", keys::per_level));
      row.push_back(error_in(trial, runs.get(wanted)));
      by_recipe[std::string(name)] = row.back();
      rows += fmt::format(" {} |", as_percent(row.back()));
    }
    rows += '\n';
    list.push_back({{"test", trial.name}, {"errors", by_recipe}});
  }

  const std::filesystem::path folder =
      request.out.empty()
          ? std::filesystem::path(request.source.folder) / ("recipes-" + request.source.preset)
          : std::filesystem::path(request.out);
  if (const auto trouble =
          save(figure_of(trials, errors, request.source.preset), folder, "recipes"))
    console::warn(*trouble);
  if (json) {
    print_json({{"figure", (folder / "recipes.png").string()}, {"tests", list}});
  } else {
    console::print(fmt::format("{}\n{}\n{}\nThe figure is {}\n", table, rule, rows,
                               (folder / "recipes.png").string()));
  }
  return exit_passed;
}

}  // namespace infall::cli
