// A table of numbers under a header, as our programs, other codes and spreadsheets write it.
// docs/grading.md lists the forms that it may take.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "common/text_file.hpp"

namespace infall::verify {

inline constexpr std::size_t max_table_bytes = 2048 * mebibyte, max_table_lines = 20'000'000;

/// What a reader knows of the table that it expects.
struct TableRules {
  /// Given a line's cells, the name to keep each column under, or no names if the line is not the
  /// header. A column with an empty name may hold anything. By default all are kept, under their
  /// labels in lower case.
  std::function<std::vector<std::string>(const std::vector<std::string>& labels)> names{};
  /// Completes "no line ...".
  std::string header = "can be taken to name the columns";
  /// The file is not one of ours. Its writer may have been killed in the middle of a line, which is
  /// left out with a remark, and a row of units may stand below the header.
  bool foreign = false;
  /// For a file that is known to have no header, the line that it would have had.
  std::string missing_header{};
  /// With that, for a later piece of a long file: how many lines came before it.
  std::size_t lines_before = 0;
};

class Table {
 public:
  struct Column {
    std::string name;
    std::string label;  ///< as in the header, but for a column number
    std::string unit;   ///< its cell in a row of units
    std::vector<double> values;
  };

  /// "nan" and "inf" count as numbers, so that the checks get to fail on them. Throws InputError
  /// naming the line for any other bad cell, for a row of the wrong length, and, unless the file is
  /// foreign, for a last line with no line end, which may have lost digits.
  static Table read(const std::filesystem::path& path, const TableRules& rules = {});
  /// The same for text as read_text_file() gives it.
  static Table parse(std::string_view text, std::string path, const TableRules& rules = {});

  std::size_t rows() const { return lines_.size(); }
  /// Null if there is none of this name.
  const Column* find(const std::string& name) const;
  bool has(const std::string& name) const { return find(name) != nullptr; }
  /// Throws InputError, listing the columns, if there is none of this name.
  const std::vector<double>& column(const std::string& name) const;

  /// Every cell of the first header, as it is written.
  const std::vector<std::string>& labels() const { return labels_; }
  /// Whether the header stands directly above this row, as it does after a restart.
  bool follows_header(std::size_t row) const;
  /// The lines that were left out or are in doubt, each as a sentence.
  const std::vector<std::string>& remarks() const { return remarks_; }

  std::size_t line(std::size_t row) const { return lines_.at(row); }
  /// As in "sinks.csv, line 12", for messages.
  std::string place(std::size_t row) const;
  std::string header_place() const;
  /// Empty if there is no row of units.
  std::string units_place() const;
  /// The row of units is a comment, and so may be something else.
  bool units_in_comment() const { return units_in_comment_; }

 private:
  class Reader;
  std::string place_of_line(std::size_t line) const;

  std::string path_;
  std::vector<std::string> labels_, remarks_;
  std::vector<Column> columns_;
  std::vector<std::size_t> lines_, rows_after_headers_;
  std::size_t header_line_ = 0, units_line_ = 0;
  bool units_in_comment_ = false;
};

}  // namespace infall::verify
