#include "verify/study/presentation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/console.hpp"
#include "common/text.hpp"
#include "verify/checks/check_table.hpp"
#include "verify/figures/figure_files.hpp"
#include "verify/regression/overlay.hpp"
#include "verify/report/attachments.hpp"
#include "verify/report/report.hpp"

namespace infall::verify {
namespace {

namespace fs = std::filesystem;

/// A table whose first row is its heading.
struct Section {
  std::string title;
  std::vector<TextRow> rows;
  std::size_t left_columns = 1;
};

Section runs_section(const Study& study) {
  Section section{"Runs", {{"Run", "Differs in", "Outcome"}}, 3};
  for (std::size_t i = 0; i < study.runs.size(); ++i) {
    const FoundRun& run = study.runs[i].found;
    section.rows.push_back({std::to_string(i + 1), study.runs[i].label,
                            run.passed() ? "passed" : run.why_not_passed()});
  }
  return section;
}

/// Several tables, if the runs are too many to stand side by side.
void add_values(const Study& study, std::vector<Section>& sections) {
  constexpr std::size_t columns = 6;
  std::vector<std::string> names;
  for (const StudyRun& run : study.runs) {
    for (const Check& check : run.found.results->checks) {
      if (std::ranges::find(names, check.name) == names.end()) names.push_back(check.name);
    }
  }
  for (std::size_t first = 0; first < study.runs.size() && !names.empty(); first += columns) {
    const std::size_t end = std::min(first + columns, study.runs.size());
    Section section{first == 0 ? "Measured values" : "Measured values, continued", {{"Check"}}};
    for (std::size_t i = first; i < end; ++i)
      section.rows[0].push_back(fmt::format("Run {}", i + 1));
    for (const std::string& name : names) {
      TextRow& row = section.rows.emplace_back(TextRow{name});
      for (std::size_t i = first; i < end; ++i)
        row.push_back(number_text(value_of(study.runs[i], name)));
    }
    sections.push_back(section);
  }
}

std::string titled(const std::string& title, const std::vector<std::string>& labels) {
  std::vector<std::string> parts;
  std::ranges::copy_if(labels, std::back_inserter(parts), [](const auto& s) { return !s.empty(); });
  return parts.empty() ? title : fmt::format("{} with {}", title, join(parts, ", "));
}

Section seeds_section(const StudySeries& series, std::size_t level) {
  Section section{titled("Scatter over seeds", {series.label, series.levels[level].label}),
                  {{"Quantity", "Mean", "Deviation", "Seeds"}}};
  for (const Trend& trend : series.trends) {
    const Scatter& scatter = trend.levels[level];
    section.rows.push_back({trend.name, number_text(scatter.mean),
                            number_text(scatter.deviation, 3), std::to_string(scatter.count)});
  }
  return section;
}

/// Enough that the first two digits of the uncertainty show.
int digits_to_show(double value, double uncertainty) {
  const double digits = std::ceil(std::log10(std::abs(value) / uncertainty)) + 2;
  return static_cast<int>(std::fmin(std::fmax(digits, 2), 15));
}

Section convergence_section(const StudySeries& series) {
  Section section{titled("Convergence", {series.label}),
                  {{"Quantity", "Verdict", "Order", "Limit", "Uncertainty"}},
                  2};
  for (const Trend& trend : series.trends) {
    const Convergence& found = trend.convergence;
    if (found.is_constant && !trend.is_check) continue;
    section.rows.push_back(
        {trend.name, found.verdict, number_text(found.order, 3),
         number_text(found.limit, digits_to_show(found.limit, found.uncertainty)),
         number_text(found.uncertainty, 2)});
  }
  return section;
}

std::vector<Section> sections_of(const Study& study) {
  std::vector<Section> sections{runs_section(study)};
  add_values(study, sections);
  for (const StudySeries& series : study.series) {
    for (std::size_t level = 0; level < series.levels.size(); ++level) {
      if (series.levels[level].runs.size() > 1) sections.push_back(seeds_section(series, level));
    }
    if (!series.spacing_name.empty()) sections.push_back(convergence_section(series));
  }
  return sections;
}

std::string verdict(const Study& study) {
  const auto passed =
      std::ranges::count_if(study.runs, [](const StudyRun& run) { return run.found.passed(); });
  const auto invariant = std::ranges::count_if(study.pairs, all_passed, &InvariantPair::checks);
  return fmt::format(
      "{}: {} of {} runs passed{}", study.passed() ? "PASSED" : "FAILED", passed, study.runs.size(),
      study.pairs.empty()
          ? ""
          : fmt::format(", and {} of {} pairs are invariant", invariant, study.pairs.size()));
}

/// The error of each check that has one above round-off, with the fitted order.
Figure errors_figure(const Study& study) {
  Figure figure{.columns = 2};
  int colour = 0;
  for (const StudySeries& series : study.series) {
    for (const Trend& trend : series.trends) {
      const Sequence& sequence = trend.sequence;
      if (series.spacing_name.empty() || sequence.error.empty() || trend.convergence.is_constant)
        continue;
      auto panel = std::ranges::find(figure.panels, trend.name, &Panel::title);
      if (panel == figure.panels.end()) {
        panel = figure.panels.insert(panel, {.title = trend.name,
                                             .x = {.label = series.spacing_name, .log = true},
                                             .y = {.label = "Size of the error", .log = true}});
      }
      Series points{series.label,  sequence.spacing, sequence.error,
                    Style::points, colour,           series.label.empty() ? "Runs" : ""};
      double level = 0;
      const double order = trend.convergence.order;
      for (std::size_t i = 0; i < points.y.size(); ++i) {
        points.y[i] = std::abs(points.y[i]);
        level += (std::log(points.y[i]) - order * std::log(points.x[i])) / points.y.size();
      }
      panel->series.push_back(points);
      if (std::isnan(order)) continue;
      Series line{fmt::format("order {:.2f}", order), points.x, {}, Style::dashed, colour};
      for (const double x : line.x) line.y.push_back(std::exp(level + order * std::log(x)));
      panel->series.push_back(line);
    }
    ++colour;
  }
  return figure;
}

Figure curves_figure(const Study& study) {
  // Beyond this the colours repeat, and a legend would only hide the curves.
  const bool has_legend = study.runs.size() <= 7;
  const bool are_short =
      std::ranges::all_of(study.runs, [](const StudyRun& run) { return run.label.size() <= 32; });
  std::vector<Overlaid> curves;
  for (const StudyRun& run : study.runs) {
    const int place = static_cast<int>(curves.size());
    const std::string label = are_short ? run.label : fmt::format("Run {}", place + 1);
    curves.push_back({&run.record, has_legend ? label : "", Style::line, place, run.label});
  }
  return overlay(curves);
}

}  // namespace

std::string format_study(const Study& study) {
  std::string text;
  for (const Section& section : sections_of(study)) {
    text += section.title + "\n";
    for (const std::string& line : aligned(section.rows, section.left_columns))
      text += fmt::format("  {}\n", trim(line));
    text += "\n";
  }
  for (const InvariantPair& pair : study.pairs)
    text += fmt::format("Invariance of {}\n{}\n", study.name_of(pair), format_checks(pair.checks));
  for (const std::string& remark : study.remarks) text += wrap(remark, "");
  return text + verdict(study) + ".\n";
}

fs::path write_study(const fs::path& folder, const Study& study) {
  fs::path page = folder / "study.html";
  Html remarks;
  for (const std::string& remark : study.remarks) remarks += Html::fill("<p>{}</p>", {remark});
  Html body = headline(study.passed() ? Mood::good : Mood::bad, verdict(study), remarks);
  const auto add = [&](const std::string& title, const Html& content) {
    body += Html::fill("<section><h2>{}</h2>\n{}</section>\n", {title, content});
  };
  for (const auto& [title, rows, left_columns] : sections_of(study)) {
    std::vector<std::vector<Html>> cells;
    for (auto row = rows.begin() + 1; row != rows.end(); ++row)
      cells.emplace_back(row->begin(), row->end());
    add(title, table(rows[0], cells));
  }
  for (const InvariantPair& pair : study.pairs)
    add("Invariance of " + study.name_of(pair), check_table(pair.checks));

  Attachments attachments(page);
  const auto draw = [&](const std::string& title, const std::string& name, const Figure& figure) {
    if (figure.panels.empty()) return remove_figure(folder, name);
    const auto trouble = save(figure, folder, name);
    if (trouble) console::warn(*trouble);
    add(title,
        trouble ? Html(*trouble) : attachments.picture(folder / (name + ".png"), name + ".png"));
  };
  draw("Errors", "study-errors", errors_figure(study));
  draw("Histories", "study-curves", curves_figure(study));
  write_page(page, verdict(study), body);
  return page;
}

}  // namespace infall::verify
