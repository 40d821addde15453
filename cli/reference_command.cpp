#include "cli/reference_command.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <cmath>
#include <cstdio>
#include <functional>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "common/error.hpp"
#include "reference/arguments.hpp"
#include "reference/shu.hpp"

namespace infall::cli {
namespace {

using namespace reference;

struct Entry {
  std::string key;
  std::variant<double, bool> value;
  std::string meaning;
};
using Row = std::vector<double>;

/// What a reference has to say: a summary, and a table whose rows run from s = 0 to s = 1.
struct Answer {
  std::vector<Entry> summary;
  std::string columns;
  std::function<Row(double s)> row;
};

struct Format {
  bool json = false, table = false;
  int points = 201;
};

std::string as_text(const Answer& answer) {
  std::string text;
  for (const Entry& entry : answer.summary) {
    const auto* number = std::get_if<double>(&entry.value);
    const std::string value = number != nullptr             ? fmt::format("{:.10g}", *number)
                              : std::get<bool>(entry.value) ? "yes"
                                                            : "no";
    text += fmt::format("{:<20} {:<17} {}\n", entry.key, value, entry.meaning);
  }
  return text;
}

std::string as_json(const Answer& answer) {
  std::vector<std::string> members;
  for (const Entry& entry : answer.summary) {
    const auto* number = std::get_if<double>(&entry.value);
    const std::string value = number == nullptr        ? fmt::to_string(std::get<bool>(entry.value))
                              : std::isfinite(*number) ? fmt::to_string(*number)
                                                       : "null";
    members.push_back(fmt::format("  \"{}\": {}", entry.key, value));
  }
  return fmt::format("{{\n{}\n}}\n", fmt::join(members, ",\n"));
}

std::string as_csv(const Answer& answer, int points) {
  std::string text = answer.columns + '\n';
  for (int i = 0; i < points; ++i) {
    text += fmt::format("{:.17g}\n", fmt::join(answer.row(double(i) / (points - 1)), ","));
  }
  return text;
}

void print(const Answer& answer, const Format& format) {
  const std::string text = format.table  ? as_csv(answer, format.points)
                           : format.json ? as_json(answer)
                                         : as_text(answer);
  if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    throw RunError("cannot write to standard output");
  }
}

/// A Query holds one reference's options: declare() names them and answer() uses them.
template <class Query>
void add(CLI::App& parent, const std::string& name, const std::string& description) {
  const auto query = std::make_shared<Query>();
  const auto format = std::make_shared<Format>();
  CLI::App* command = parent.add_subcommand(name, description);
  command->option_defaults()->always_capture_default();
  query->declare(*command);
  CLI::Option* json = command->add_flag("--json", format->json, "Print the summary as JSON");
  command->add_flag("--table", format->table, "Print the profile or history as CSV")
      ->excludes(json);
  command->add_option("--points", format->points, "Rows in the table");
  command->callback([query, format] {
    require_within("--points", format->points, 2, 1e6);
    print(query->answer(), *format);
  });
}

struct ShuQuery {
  double A = 29.3, x_min = 1e-3, x_max = 100;

  void declare(CLI::App& command) {
    command.add_option("--A", A, "4 pi G rho r^2 / c_s^2 at the start, from 2 to 1000");
    command.add_option("--x-min", x_min, "First x = r / (c_s t) in the table");
    command.add_option("--x-max", x_max, "Last x in the table");
  }

  Answer answer() const {
    require_within("--x-max", x_max, 1e-100, 1e100);
    require_within("--x-min", x_min, 1e-100, x_max);
    const ShuSolution shu(A);
    return {{{"A", A, "instability parameter"},
             {"m0", shu.m0(), "accretion rate in c_s^3 / G"},
             {"edge_signal_arrival", shu.edge_signal_arrival(),
              "c_s t / R at which sound from an edge at R reaches the centre"},
             {"error", shu.error(), "absolute error of m0"}},
            "x,alpha,v,m",
            [shu, *this](double s) {
              const double x = x_min * std::pow(x_max / x_min, s);
              const ShuPoint point = shu.at(x);
              return Row{x, point.alpha, point.v, point.m};
            }};
  }
};

}  // namespace

void add_reference_command(CLI::App& app) {
  CLI::App& command = *app.add_subcommand("reference", "Print a reference solution");
  command.require_subcommand(1);
  add<ShuQuery>(command, "shu", "Collapse of a singular isothermal sphere (Shu 1977)");
}

}  // namespace infall::cli
