#include "tool/figures_command.hpp"

#include <fmt/core.h>

#include "common/text.hpp"
#include "tool/json_output.hpp"

namespace infall::cli {

int figures(const FigureRequest& request, bool json) {
  const PaperFigures made = make_paper_figures(request);
  bool whole = true;
  Json list = Json::array();
  std::string text;
  for (const FigureOutcome& figure : made.figures) {
    whole = whole && !figure.failed;
    list.push_back({{"number", figure.number},
                    {"drawn", !figure.name.empty()},
                    {"name", figure.name},
                    {"caption", figure.caption},
                    {"remark", figure.remark}});
    text += fmt::format("Figure {:>2}  {}\n{}", figure.number,
                        figure.name.empty() ? "not drawn" : figure.name + ".{png,svg,pdf,csv,json}",
                        wrap(figure.remark, "           "));
  }
  if (json) {
    print_json({{"page", made.page.string()}, {"figures", list}});
  } else {
    console::print(fmt::format("{}The figures are beside {}\n", text, made.page.string()));
  }
  return whole ? exit_passed : exit_unfinished;
}

}  // namespace infall::cli
