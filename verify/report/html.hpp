// Pieces of a self-contained page. Text is escaped on its way in, so it cannot turn into markup.
#pragma once

#include <filesystem>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace infall::verify {

class Html {
 public:
  Html() = default;
  /// Shows `text` as it is, in an element or in a quoted attribute.
  Html(const std::string& text);
  Html(const char* text) : Html(std::string(text)) {}

  /// `pattern` is markup, with a {} for each of the parts.
  template <std::size_t size>
  static Html fill(const char (&pattern)[size], std::initializer_list<Html> parts = {}) {
    return fill_in(pattern, parts);
  }

  Html& operator+=(const Html& more);
  bool empty() const { return source_.empty(); }
  const std::string& source() const { return source_; }

 private:
  static Html fill_in(std::string_view pattern, std::initializer_list<Html> parts);
  std::string source_;
};

enum class Mood { good, bad, neutral };

/// A word on a coloured ground.
Html badge(Mood mood, const std::string& word);

/// The box at the top of a page.
Html headline(Mood mood, const std::string& verdict, const Html& details);

/// The first column names the row. On a narrow screen each row becomes a card.
Html table(const std::vector<std::string>& headings, const std::vector<std::vector<Html>>& rows);

/// With the PNG file's bytes inside, or a line that says why not.
Html picture(const std::filesystem::path& png, const Html& caption);

/// Writes the whole page, making its folder if need be. Throws InputError rather than replace a
/// file that is not such a page, and RunError if it cannot write.
void write_page(const std::filesystem::path& file, const std::string& title, const Html& body);

}  // namespace infall::verify
