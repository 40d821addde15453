#include "verify/table.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"

namespace infall::verify {
namespace {

constexpr std::size_t max_columns = 10000;

std::string_view bare(std::string_view cell) {
  cell = trim(cell);
  const bool quoted = cell.size() >= 2 && cell.front() == '"' && cell.back() == '"';
  return quoted ? trim(cell.substr(1, cell.size() - 2)) : cell;
}

[[noreturn]] void refuse(const std::string& path, std::size_t line, std::string_view why) {
  throw InputError(fmt::format("{}, line {}: {}.", path, line, why));
}

}  // namespace

Table Table::read(const std::filesystem::path& path) {
  Table table;
  table.path_ = path.string();
  const std::string text = read_text_file(path, 2048 * mebibyte);
  std::string_view rest = text;
  for (std::size_t line = 1; !trim(rest).empty(); ++line) {
    const auto end = rest.find('\n');
    if (end == std::string_view::npos) {
      refuse(table.path_, line,
             "the file stops before the end of this line, so it may have been cut short; remove "
             "the line, or end it if it is whole");
    }
    const auto content = trim(rest.substr(0, end));
    rest.remove_prefix(end + 1);
    if (content.empty()) continue;
    if (table.names_.empty()) {
      table.read_header(content, line);
    } else {
      table.read_row(content, line);
    }
  }
  if (table.names_.empty()) refuse(table.path_, 1, "the file is empty and has no header");
  return table;
}

void Table::read_header(std::string_view text, std::size_t line) {
  if (text.find(',') == std::string_view::npos &&
      text.find_first_of(";\t") != std::string_view::npos) {
    refuse(path_, line, "columns must be separated by commas, not by semicolons or tabs");
  }
  for (const auto cell : split(text, ',')) {
    const std::string name = lower_case(bare(cell));
    if (parse_number(name)) refuse(path_, line, "the first line must name the columns");
    if (has(name)) refuse(path_, line, fmt::format("two columns are named \"{}\"", excerpt(name)));
    if (names_.size() == max_columns) {
      refuse(path_, line, fmt::format("there are over {} columns", max_columns));
    }
    names_.push_back(name);
  }
  columns_.resize(names_.size());
}

void Table::read_row(std::string_view text, std::size_t line) {
  const std::size_t cells = std::count(text.begin(), text.end(), ',') + 1;
  if (cells != names_.size()) {
    refuse(path_, line,
           fmt::format("there are {} comma-separated values here but {} in the header", cells,
                       names_.size()));
  }
  for (std::size_t i = 0; i < cells; ++i) {
    const auto cell = text.substr(0, text.find(','));
    text.remove_prefix(std::min(cell.size() + 1, text.size()));
    const auto value = parse_number(bare(cell));
    if (!value) {
      refuse(path_, line,
             fmt::format("\"{}\" in column {} is not a number", excerpt(cell), excerpt(names_[i])));
    }
    columns_[i].push_back(*value);
  }
  lines_.push_back(line);
}

bool Table::has(const std::string& name) const {
  return std::find(names_.begin(), names_.end(), name) != names_.end();
}

const std::vector<double>& Table::column(const std::string& name) const {
  const auto found = std::find(names_.begin(), names_.end(), name);
  if (found == names_.end()) {
    throw InputError(fmt::format("{} has no column \"{}\". Its comma-separated columns are: {}.",
                                 path_, name, excerpt(join(names_, ", "))));
  }
  return columns_[found - names_.begin()];
}

std::string Table::place(std::size_t row) const {
  return fmt::format("{}, line {}", path_, lines_.at(row));
}

}  // namespace infall::verify
