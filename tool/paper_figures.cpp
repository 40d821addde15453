#include "tool/paper_figures.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/text.hpp"
#include "problems/catalogue.hpp"
#include "verify/figures/figure_files.hpp"
#include "verify/report/html.hpp"

namespace infall::cli {
namespace {

namespace fs = std::filesystem;
using namespace verify;

Figure drawing_named(const std::vector<Drawing>& drawings, const std::string& name) {
  for (const Drawing& drawing : drawings) {
    if (drawing.name == name) return drawing.draw();
  }
  throw InputError(fmt::format("the run has no figure \"{}\"", name));
}

/// Draws one figure, and gives the lines that tell where it came from.
Html draw(const PaperFigure& recipe, PaperRuns& runs, const fs::path& folder,
          const std::string& name, const FigureOptions& options, FigureOutcome& outcome) {
  const auto remark = [&](const std::string& text) {
    outcome.remark += outcome.remark.empty() || text.empty() ? text : " " + text;
  };
  Html sources;
  std::vector<Figure> parts;
  const auto open = [&](const PaperRun& wanted) {
    const FoundRun& run = runs.get(wanted);
    sources +=
        Html::fill("<small>From {}: <code>{}</code></small>", {run.name, repeat_command(run)});
    if (!run.passed()) {
      remark(fmt::format(
          "The run {} {}. {}", run.name,
          wanted.fault.empty() ? "has not passed" : "goes wrong on purpose, as the figure shows",
          run.why_not_passed()));
    }
    return RunFolder(run.folder);
  };
  for (const PaperPart& part : recipe.parts) {
    if (part.is_optional && !runs.can_get(part.run)) continue;
    const RunFolder run = open(part.run);
    if (part.beside_sph) {
      const RunFolder sph =
          open({.problem = part.run.problem, .case_name = part.run.case_name, .sph = true});
      parts.push_back(drawing_named(
          problems::find_method_comparer(part.run.problem)->figures(run, sph), part.drawing));
    } else {
      parts.push_back(
          drawing_named(problems::find_problem(part.run.problem)->figures(run), part.drawing));
    }
  }
  if (parts.size() < recipe.parts.size()) {
    remark(fmt::format("It shows {} of its {} runs; without --no-run the others are made.",
                       parts.size(), recipe.parts.size()));
  }
  remark(save_for_print(recipe.arrange ? recipe.arrange(parts) : parts.front(), options, folder,
                        name));
  return sources;
}

Html section(const PaperFigure& recipe, PaperRuns& runs, const fs::path& folder,
             const FigureOptions& options, FigureOutcome& outcome) {
  const std::string name = fmt::format("figure_{:02}", recipe.number);
  remove_figure(folder, name);  // An earlier figure must not pass for this one.
  Html body;
  try {
    const Html sources = draw(recipe, runs, folder, name, options, outcome);
    body = picture(folder / (name + ".png"), sources);
    outcome.name = name;
  } catch (const InputError& error) {
    outcome.remark = error.what();
    outcome.failed = true;
  }
  return Html::fill("<section id='figure-{}'><h2>Figure {}</h2><p>{} <b>{}</b></p>\n{}</section>\n",
                    {std::to_string(recipe.number), std::to_string(recipe.number), recipe.caption,
                     outcome.remark, body});
}

}  // namespace

PaperFigures make_paper_figures(const FigureRequest& request) {
  const std::vector<PaperFigure> recipes = paper_figures();
  const std::vector<int>& numbers = request.numbers;
  for (const int number : numbers) {
    if (number < 1 || number > std::ssize(recipes))
      throw InputError(
          fmt::format("the paper has figures 1 to {}, not {}", recipes.size(), number));
  }
  const RunSource& source = request.source;
  const fs::path folder = request.out.empty()
                              ? fs::path(source.folder) / ("figures-" + source.preset)
                              : fs::path(request.out);
  PaperFigures made{fs::absolute(folder / "index.html"), {}};
  const std::string title =
      fmt::format("The figures of Federrath et al. (2010), at the {} preset", source.preset);
  // Before any simulation, so that a folder that cannot be written costs nothing.
  write_page(made.page, title, headline(Mood::neutral, title, "They are not finished."));

  PaperRuns runs(source);
  Html sections;
  std::size_t drawn = 0, failed = 0;
  for (const PaperFigure& recipe : recipes) {
    if (!numbers.empty() && std::count(numbers.begin(), numbers.end(), recipe.number) == 0)
      continue;
    FigureOutcome outcome{.number = recipe.number, .caption = recipe.caption};
    sections += section(recipe, runs, folder, request.options, outcome);
    drawn += outcome.name.empty() ? 0 : 1;
    failed += outcome.failed ? 1 : 0;
    made.figures.push_back(outcome);
  }
  Html body = headline(
      failed > 0 ? Mood::bad : Mood::neutral, title,
      Html::fill("<p>{} of {} are drawn, from Infall's runs. Each lies beside this "
                 "page as PNG, SVG and PDF, with its data as CSV and its description as JSON.</p>",
                 {std::to_string(drawn), std::to_string(made.figures.size())}));
  write_page(made.page, title, body += sections);
  return made;
}

}  // namespace infall::cli
