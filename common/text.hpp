// Small operations on text. None depends on the locale.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace infall {

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// Breaks at spaces into lines of at most `width` bytes, each with `prefix` and a newline.
std::string wrap(std::string_view text, std::string_view prefix, std::size_t width = 100);

/// With U+FFFD for each byte that is not part of a UTF-8 character.
std::string valid_utf8(std::string_view bytes);

/// Text from a user, made fit to quote in a message: short, and free of control characters.
std::string excerpt(std::string_view text);

/// As one word of a shell command.
std::string quoted_for_shell(const std::string& word);

/// Insertions, deletions, changes and swaps of neighbours that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b);

/// Removes a number from the front of `text`. Takes "+1", "1.", ".5" and Fortran's "1d15", and
/// also "nan" and "inf". Gives nothing if there is no number or a double cannot hold it.
std::optional<double> take_number(std::string_view& text);

/// As take_number(), but only blanks may surround the number.
std::optional<double> parse_number(std::string_view text);

/// The fewest digits that read back as the same double.
std::string shortest(double value);

}  // namespace infall
