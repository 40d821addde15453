#include "verify/tables/cells.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "common/text.hpp"

namespace infall::verify::reading {
namespace {

constexpr auto none = std::string_view::npos;
constexpr std::string_view digits = "0123456789", comment_marks = "#%!";

bool is_blank(char c) { return c == ' ' || c == '\t'; }
bool is_whole_number(std::string_view text) {
  return !text.empty() && text.find_first_not_of(digits) == none;
}

std::string_view without_comment_marks(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(comment_marks), text.size()));
}

/// Whether the text begins like "[01]" or "[01 ".
bool is_numbered(std::string_view text) {
  const auto end = text.find_first_of("] \t");
  return text.starts_with('[') && end != none && is_whole_number(text.substr(1, end - 1));
}

/// Like 1,234 or -12.500, and unlike 0,125 or 1,234E+5.
bool may_group_thousands(std::string_view number, std::size_t mark) {
  std::string_view before = number.substr(0, mark);
  if (before.starts_with('-') || before.starts_with('+')) before.remove_prefix(1);
  const std::string_view after = number.substr(mark + 1);
  return before.size() <= 3 && is_whole_number(before) && before[0] != '0' && after.size() == 3 &&
         is_whole_number(after);
}

}  // namespace

std::string_view separator_name(char separator) {
  return separator == ','    ? "commas"
         : separator == ';'  ? "semicolons"
         : separator == '\t' ? "tabs"
                             : "blanks";
}

void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells) {
  cells.clear();
  const bool by_blanks = separator == blanks;
  for (std::size_t at = 0; at <= line.size(); ++at) {
    while (at < line.size() && is_blank(line[at]) && (by_blanks || line[at] != separator)) ++at;
    if (by_blanks && at == line.size()) return;
    const std::size_t start = at;
    // A quote within quotes is doubled, which reads as one pair of quotes after another.
    while (at < line.size() && line[at] == '"') {
      const std::size_t closing = line.find('"', at + 1);
      if (closing == none) break;
      at = closing + 1;
    }
    if (by_blanks) {
      while (at < line.size() && !is_blank(line[at])) ++at;
    } else {
      at = std::min(line.find(separator, at), line.size());
    }
    std::string_view cell = trim(line.substr(start, at - start));
    if (by_blanks && cell == "#") return;  // A remark follows the row.
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"')
      cell = trim(cell.substr(1, cell.size() - 2));
    cells.push_back(cell);
  }
}

bool split_plain_row(std::string_view line, char separator, std::vector<std::string_view>& cells,
                     std::vector<double>& values) {
  cells.clear();
  values.clear();
  const char* const end = line.data() + line.size();
  for (const char* at = line.data();; ++at) {
    while (at < end && *at == ' ') ++at;
    if (at == end) return separator == blanks;
    const auto number = std::from_chars(at, end, values.emplace_back());
    if (number.ec != std::errc()) return false;
    cells.emplace_back(at, number.ptr);
    at = number.ptr;
    if (at == end || *at != separator) return at == end;
  }
}

std::vector<std::string> split_labels(std::string_view line, char separator, bool units_follow) {
  const std::string without_thin_spaces =
      replace_all(line, "\\,", "~");  // LaTeX's, which part nothing
  line = without_thin_spaces;
  if (separator == blanks) line = trim(without_comment_marks(trim(line)));
  std::vector<std::string_view> cells;
  split_cells(line, separator, cells);
  if (!cells.empty()) cells[0] = trim(without_comment_marks(cells[0]));
  if (separator != blanks) return {cells.begin(), cells.end()};

  const bool numbered = is_numbered(line);
  std::vector<std::string> labels;
  std::ptrdiff_t open = 0;
  for (const std::string_view word : cells) {
    const bool opens = word.starts_with('[') || (word.starts_with('(') && !word.starts_with("('"));
    const bool continues = numbered ? !word.starts_with('[') : opens && units_follow;
    if (!labels.empty() && (open > 0 || continues)) {
      labels.back().append(" ").append(word);
    } else {
      labels.emplace_back(word);
    }
    for (const char c : word)
      open += (c == '[' || c == '(' || c == '{') - (c == ']' || c == ')' || c == '}');
  }
  return labels;
}

std::string_view without_number(std::string_view label) {
  if (!is_numbered(label)) return label;
  const std::size_t end = label.find_first_of("] \t");
  if (label[end] != ']' && label.ends_with(']')) label.remove_suffix(1);
  label.remove_prefix(end + 1);
  return trim(label.starts_with('=') ? label.substr(1) : label);
}

bool is_comment(std::string_view line) {
  line = trim(line);
  if (line.starts_with('"')) line = trim(line.substr(1));
  return !line.empty() && (comment_marks.find(line[0]) != none || line.starts_with("```"));
}

bool is_empty_row(std::string_view line) {
  if (line.find_first_not_of(" \t,;\"-=") != none) return false;
  return line.find_first_of("-=") == none || line.find("---") != none || line.find("===") != none;
}

std::optional<double> parse_cell(std::string_view cell) {
  if (const auto value = parse_number(cell)) return value;
  std::string text(cell);
  std::replace(text.begin(), text.end(), ',', '.');
  // Fortran drops the E to make room for a third digit.
  if (const std::size_t sign = text.size() - 4;
      text.size() > 6 && (text[sign] == '+' || text[sign] == '-') &&
      digits.find(text[sign - 1]) != none && text.find('.') != none) {
    text.insert(sign, 1, 'e');
  }
  return parse_number(text);
}

void DecimalMarks::see(std::string_view number, std::size_t line) {
  const auto found =
      std::find_if(number.begin(), number.end(), [](char c) { return c == '.' || c == ','; });
  if (found == number.end()) return;
  Mark& mark = *found == '.' ? point_ : comma_;
  if (mark.surely_decimal) return;
  if (mark.first_line == 0) mark = {line, std::string(number)};
  mark.surely_decimal = !may_group_thousands(number, found - number.begin());
}

std::optional<DecimalMarks::Doubt> DecimalMarks::doubt(char separator) const {
  constexpr std::string_view advice = "save the file with one decimal mark and no grouping";
  if (point_.first_line > 0 && comma_.first_line > 0) {
    return Doubt{comma_.first_line,
                 fmt::format("\"{}\" has a comma but \"{}\" in line {} has a point, so one may "
                             "group thousands; {}",
                             excerpt(comma_.first_number), excerpt(point_.first_number),
                             point_.first_line, advice)};
  }
  // Spreadsheets write semicolons in the countries that group thousands with points.
  const Mark& mark = comma_.first_line > 0 || separator != ';' ? comma_ : point_;
  if (mark.first_line == 0 || mark.surely_decimal) return std::nullopt;
  return Doubt{mark.first_line,
               fmt::format("\"{}\" may have decimals or grouped thousands, and no other number "
                           "tells which; save the numbers with exponents",
                           excerpt(mark.first_number))};
}

}  // namespace infall::verify::reading
