// A CSV file of numbers under one header line, as history.csv and sinks.csv are.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace infall::verify {

class Table {
 public:
  /// Reads a file of at most 2 GiB, skipping blank lines. "nan" and "inf" count as numbers, so that
  /// the checks get to fail on them. Throws InputError naming the line for any other bad cell, for
  /// a row of the wrong length, and for a last line with no line end, which may have lost digits.
  static Table read(const std::filesystem::path& path);

  std::size_t rows() const { return lines_.size(); }
  /// In lower case.
  const std::vector<std::string>& names() const { return names_; }
  bool has(const std::string& name) const;
  /// Throws InputError, listing the columns, if there is none of this name.
  const std::vector<double>& column(const std::string& name) const;
  /// As in "sinks.csv, line 12", for messages about a row.
  std::string place(std::size_t row) const;

 private:
  void read_header(std::string_view text, std::size_t line);
  void read_row(std::string_view text, std::size_t line);

  std::string path_;
  std::vector<std::string> names_;
  std::vector<std::vector<double>> columns_;
  std::vector<std::size_t> lines_;
};

}  // namespace infall::verify
