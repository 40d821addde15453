// Table::parse(): from the header down, each line is a row, a header again, or a fault.
#include <fmt/core.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/text.hpp"
#include "verify/tables/cells.hpp"
#include "verify/tables/header.hpp"
#include "verify/tables/table.hpp"

namespace infall::verify {

using namespace reading;

namespace {

constexpr auto none = std::string_view::npos;

enum class Wholeness { cut, doubtful, whole };

/// Judges a number at the very end of a file by the one above it.
Wholeness wholeness(std::string_view number, std::string_view above) {
  const auto exponent_digits = [](std::string_view text) {
    if (text.find_first_of("eEdD") == none) return std::size_t{0};
    return text.size() - 1 - text.find_last_not_of("0123456789");
  };
  const auto unsigned_size = [](std::string_view text) {
    return text.size() - text.starts_with('-');
  };
  const std::size_t has = exponent_digits(number), expected = exponent_digits(above);
  if (has >= std::max<std::size_t>(expected, 2)) return Wholeness::whole;
  if (has < expected || unsigned_size(number) < unsigned_size(above)) return Wholeness::cut;
  return Wholeness::doubtful;
}

}  // namespace

class Table::Reader {
 public:
  Reader(Table& table, const TableRules& rules, const Lines& header)
      : table_(table), rules_(rules), line_(header), header_(*as_header(header.text, rules)) {
    opening_ = trim(header.text).substr(0, 8);
    table_.labels_ = header_.labels;
    table_.header_line_ = header.number;
    for (std::size_t i = 0; i < header_.names.size(); ++i) {
      const std::string& name = header_.names[i];
      if (name.empty()) continue;
      const std::string label(without_number(header_.labels[i]));
      if (const Column* twin = table_.find(name)) {
        refuse(fmt::format(
            "two columns give \"{}\", \"{}\" and \"{}\"; rename the one that is something else",
            excerpt(name), excerpt(twin->label), excerpt(label)));
      }
      table_.columns_.push_back({name, label, "", {}});
    }
    adopt(header_);
  }

  void read() {
    while (line_.next()) {
      if (line_.text.size() > max_line_bytes)
        refuse(fmt::format("the line is longer than the limit of {} bytes", max_line_bytes));
      if (!read_plain_row() && !is_empty_row(line_.text)) read_line();
    }
    excuse_short_row();
    if (const auto doubt = marks_.doubt(separator_)) refuse(doubt->why, doubt->line);
  }

 private:
  [[noreturn]] void refuse(std::string_view why, std::size_t line = 0) const {
    throw InputError(
        fmt::format("{}: {}.", table_.place_of_line(line > 0 ? line : line_.number), why));
  }

  void remark(std::size_t line, std::string_view text) {
    table_.remarks_.push_back(fmt::format("{}: {}.", table_.place_of_line(line), text));
  }

  /// False unless the header has the columns that the first had, in any order.
  bool adopt(const Header& header) {
    std::vector<std::size_t> places;
    for (const Column& column : table_.columns_) {
      const std::size_t at =
          std::find(header.names.begin(), header.names.end(), column.name) - header.names.begin();
      if (at == header.names.size() || without_number(header.labels[at]) != column.label)
        return false;
      places.push_back(at);
    }
    places_ = places;
    header_ = header;
    table_.rows_after_headers_.push_back(table_.rows());
    return true;
  }

  bool is_below_header() const { return table_.rows_after_headers_.back() == table_.rows(); }

  /// A short cut for the lines of a long file: bare numbers, like those of the rows above.
  bool read_plain_row() {
    if (is_below_header() || !line_.ended || short_row_ || !marks_.has_decimal_points())
      return false;
    if (!split_plain_row(line_.text, separator_, cells_, values_) ||
        cells_.size() != header_.labels.size() || header_.labels.back().empty())
      return false;
    for (std::size_t i = 0; i < places_.size(); ++i)
      table_.columns_[i].values.push_back(values_[places_[i]]);
    table_.lines_.push_back(line_.number);
    last_cell_ = cells_.back();
    return true;
  }

  void read_line() {
    if (is_below_header())
      separator_ = header_.separator_of(line_.text).value_or(header_.separator);
    split_cells(line_.text, separator_, cells_);
    const bool comment = is_comment(line_.text) && !is_spreadsheet_error();
    const std::string fault = comment ? "" : parse_cells();
    if ((comment || !fault.empty()) && (read_header_again() || read_units(comment))) return;
    if (comment) return;
    if (short_row_) refuse(short_row_->second, short_row_->first);

    if (!line_.ended && !rules_.foreign) {
      refuse(
          "the file stops before the end of this line, so it may have been cut short; remove the "
          "line, or end it if it is whole");
    }
    if (fault.empty()) {
      if (line_.ended || keeps_unended_row()) store_row();
    } else if (rules_.foreign && (is_short() || (!line_.ended && header_.fits(cells_)))) {
      short_row_ = {line_.number, fault};
    } else {
      refuse(fault);
    }
  }

  bool is_short() const { return cells_.size() < header_.labels.size() && !header_.fits(cells_); }

  /// "#N/A" or "#####" in the first cell must not turn a row into a comment.
  bool is_spreadsheet_error() const {
    if (!header_.fits(cells_) || cells_[0].size() < 3 || cells_[0][0] != '#') return false;
    const bool shouts = cells_[0].find_first_not_of("#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?") == none;
    return shouts && std::any_of(cells_.begin(), cells_.end(),
                                 [](auto cell) { return parse_cell(cell).has_value(); });
  }

  /// Fills `values_`, or gives the reason why the line is no row.
  std::string parse_cells() {
    if (!header_.fits(cells_)) {
      if (std::count(line_.text.begin(), line_.text.end(), '"') % 2 != 0)
        return "a quote has no partner in this line; a cell may not hold a line break";
      const bool may_be_decimals = separator_ == ',' && cells_.size() > header_.labels.size();
      return fmt::format("there are {} values between {} here but {} in the header{}",
                         cells_.size(), separator_name(separator_), header_.labels.size(),
                         may_be_decimals ? "; decimal commas need another separator" : "");
    }
    values_.clear();
    for (const std::size_t at : places_) {
      const auto value = parse_cell(cells_[at]);
      if (!value) {
        return fmt::format("\"{}\" in column {} is not a number", excerpt(cells_[at]),
                           excerpt(table_.columns_[values_.size()].label));
      }
      values_.push_back(*value);
    }
    return "";
  }

  void store_row() {
    for (std::size_t i = 0; i < places_.size(); ++i) {
      table_.columns_[i].values.push_back(values_[i]);
      marks_.see(cells_[places_[i]], line_.number);
    }
    table_.lines_.push_back(line_.number);
    last_cell_ = cells_.back();
  }

  bool keeps_unended_row() {
    const bool ends_in_needed_number =
        std::find(places_.begin(), places_.end(), cells_.size() - 1) != places_.end() &&
        cells_.back().end() == line_.text.end();
    const Wholeness found =
        ends_in_needed_number ? wholeness(cells_.back(), last_cell_) : Wholeness::whole;
    if (found == Wholeness::cut) {
      remark(line_.number,
             "left out, since the file stops in what looks like half a number; end the line if it "
             "is whole");
    } else if (found == Wholeness::doubtful) {
      remark(line_.number, "taken as whole, though it has no line end");
    }
    return found != Wholeness::cut;
  }

  /// A restarted code appends its header, even to half a line.
  bool read_header_again() {
    const std::size_t start = line_.text.rfind(opening_);
    const bool glued = rules_.foreign && start != none && !is_comment(line_.text) &&
                       !trim(line_.text.substr(0, start)).empty();
    const auto header = as_header(glued ? line_.text.substr(start) : line_.text, rules_);
    if (!header) return false;
    if (!adopt(*header)) {
      // A comment may speak of the columns, and half a header may end the file.
      if (!rules_.foreign || !line_.ended) return false;
      if (is_comment(line_.text) && header->labels.size() != header_.labels.size()) return false;
      refuse(fmt::format("this header has other columns or units than that in line {}",
                         table_.header_line_));
    }
    excuse_short_row();
    if (glued) remark(line_.number, "left out up to the header, since it is half written");
    return true;
  }

  /// The first line below the first header holds units if it has no number but "1".
  bool read_units(bool comment) {
    const bool known = table_.units_line_ > 0 && (comment || !table_.units_in_comment_);
    if (!rules_.foreign || !is_below_header() || rules_.lines_before > 0) return false;
    if (known || table_.rows() > 0) return line_.text == units_text_;
    const std::vector<std::string> units = split_labels(line_.text, header_.separator, false);
    if (!header_.fits({units.begin(), units.end()})) return false;
    for (const std::size_t at : places_) {
      if (units[at] != "1" && parse_cell(units[at])) return false;
    }
    for (std::size_t i = 0; i < places_.size(); ++i) table_.columns_[i].unit = units[places_[i]];
    units_text_ = line_.text;
    table_.units_line_ = line_.number;
    table_.units_in_comment_ = comment;
    return true;
  }

  /// Only the end of the file or a new header excuses it.
  void excuse_short_row() {
    if (short_row_)
      remark(short_row_->first, fmt::format("left out as half written: {}", short_row_->second));
    short_row_.reset();
  }

  Table& table_;
  const TableRules& rules_;
  Lines line_;
  Header header_;
  std::string_view opening_;         ///< of the first header
  std::vector<std::size_t> places_;  ///< of the table's columns among the cells
  char separator_ = ',';
  std::vector<std::string_view> cells_;
  std::vector<double> values_;
  std::string_view last_cell_, units_text_;
  std::optional<std::pair<std::size_t, std::string>> short_row_;  ///< its line and its fault
  DecimalMarks marks_;
};

Table Table::parse(std::string_view text, std::string path, const TableRules& rules) {
  Table table;
  table.path_ = std::move(path);
  if (std::count(text.begin(), text.end(), '\n') > std::ptrdiff_t{max_table_lines}) {
    throw InputError(fmt::format("{} has more lines than the limit of {} million.", table.path_,
                                 max_table_lines / 1'000'000));
  }
  std::string plain;  // Word processors and web pages have their own minus sign and space.
  if (text.find("\u2212") != none || text.find("\u00A0") != none)
    text = plain = replace_all(replace_all(text, "\u2212", "-"), "\u00A0", " ");

  const bool is_headless = !rules.missing_header.empty();
  if (const auto header = is_headless ? Lines{text, rules.missing_header, rules.lines_before}
                                      : find_header(text, rules)) {
    Reader(table, rules, *header).read();
    return table;
  }
  Lines first{text};
  while (first.next() && is_empty_row(first.text)) continue;
  if (is_empty_row(first.text))
    throw InputError(fmt::format("{}: the file is empty.", table.place_of_line(1)));
  throw InputError(fmt::format("{}: the file begins with \"{}\", and no line {}.",
                               table.place_of_line(first.number), excerpt(trim(first.text)),
                               rules.header));
}

}  // namespace infall::verify
