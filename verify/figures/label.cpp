#include "verify/figures/label.hpp"

#include <fmt/core.h>

#include "common/text.hpp"

namespace infall::verify::drawing {
namespace {

struct Markup {
  std::string enhanced;  ///< In gnuplot's "enhanced text" notation.
  double width = 0;
};

Markup parse(std::string_view label) {
  Markup markup;
  int depth = 0;
  for (std::size_t i = 0; i < label.size(); ++i) {
    const char c = label[i];
    if ((c == '_' || c == '^') && label.substr(i + 1).starts_with('{')) {
      markup.enhanced += label.substr(i++, 2);
      ++depth;
      continue;
    }
    if (c == '}' && depth > 0) {
      markup.enhanced += c;
      --depth;
      continue;
    }
    if ((c & 0xC0) != 0x80) markup.width += depth > 0 ? 0.8 : 1;
    if (c == '\\') {
      markup.enhanced += "∖";  // The terminals disagree on how to escape a true backslash.
    } else if (static_cast<unsigned char>(c) < ' ' || c == '\x7f') {
      markup.enhanced += ' ';
    } else if (c == '-' && markup.enhanced.ends_with("^{")) {
      markup.enhanced += "−";
    } else if (c == ' ' && markup.enhanced.ends_with('}')) {
      markup.enhanced += "\u00A0";  // Some SVG viewers drop a plain space here.
    } else if (c == '/' && markup.enhanced.ends_with('{')) {
      markup.enhanced += "∕";  // "{/" would change the font.
    } else {
      if (std::string_view("_^{}@&~").find(c) != std::string_view::npos) markup.enhanced += '\\';
      markup.enhanced += c;
    }
  }
  markup.enhanced.append(depth, '}');
  return markup;
}

}  // namespace

std::string quoted_label(std::string_view label) {
  std::string text(1, '"');
  const Markup markup = parse(valid_utf8(label));
  bool escaped = false;
  for (const char c : markup.enhanced) {
    // Some versions of gnuplot would read a digit after an escape as its fourth.
    escaped = (c & 0x80) == 0 && c != ' ' && !(c >= '0' && c <= '9' && !escaped) &&
              !(c >= 'a' && c <= 'z') && !(c >= 'A' && c <= 'Z');
    text += escaped ? fmt::format("\\{:03o}", static_cast<int>(c)) : std::string(1, c);
  }
  return text + '"';
}

double label_width(std::string_view label) { return parse(label).width; }

}  // namespace infall::verify::drawing
