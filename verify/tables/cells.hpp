// The pieces of one line of a table, as programs and spreadsheets write them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace infall::verify::reading {

/// As a separator, any run of spaces and tabs.
inline constexpr char blanks = ' ';
/// In the order in which they are tried.
inline constexpr std::string_view separators = ";\t, ";

/// As in "commas".
std::string_view separator_name(char separator);

/// Replaces `cells` by those of the line, without their quotes and surrounding blanks.
void split_cells(std::string_view line, char separator, std::vector<std::string_view>& cells);

/// The same for a line of nothing but numbers as C prints them, with their values. It is several
/// times faster, and gives false for any other line.
bool split_plain_row(std::string_view line, char separator, std::vector<std::string_view>& cells,
                     std::vector<double>& values);

/// The cells of a header, which may be a comment. Blanks do not part "[19 sink ID]", nor "time
/// [yr]" if `units_follow`.
std::vector<std::string> split_labels(std::string_view line, char separator,
                                      bool units_follow = true);

/// "time" for FLASH's "[01]time" and Phantom's "[01   time]".
std::string_view without_number(std::string_view label);

/// Starts with one of # % ! or is a code fence.
bool is_comment(std::string_view line);
/// Holds nothing but separators, or is a rule of dashes.
bool is_empty_row(std::string_view line);

/// Takes a decimal point or comma, and Fortran's "1.0D+03" and "1.23-123".
std::optional<double> parse_cell(std::string_view cell);

/// Watches the numbers of one file for points and commas that may group thousands.
class DecimalMarks {
 public:
  void see(std::string_view number, std::size_t line);
  /// Further numbers with points can then tell nothing new.
  bool has_decimal_points() const { return point_.surely_decimal; }

  struct Doubt {
    std::size_t line;
    std::string why;
  };
  /// Nothing if the file's numbers can be read in one way only.
  std::optional<Doubt> doubt(char separator) const;

 private:
  struct Mark {
    std::size_t first_line = 0;  ///< 0 if not seen
    std::string first_number;
    bool surely_decimal = false;
  };
  Mark point_, comma_;
};

}  // namespace infall::verify::reading
