#include "verify/figures/picture_faults.hpp"

#include <zlib.h>

#include <algorithm>
#include <vector>

#include "verify/figures/figure_files.hpp"

namespace infall::verify::drawing {
namespace {

/// The rows of a PNG file, each a byte that names its filter and then the pixels, as differences
/// from their neighbours. Empty if they cannot be unpacked.
std::vector<unsigned char> filtered_rows(std::string_view png, const PixelSize& size) {
  std::vector<unsigned char> packed;
  for (std::size_t at = 8, length = 0; at + 12 <= png.size(); at += length + 12) {
    length = 0;
    for (const char byte : png.substr(at, 4))
      length = length << 8 | static_cast<unsigned char>(byte);
    const std::string_view data = png.substr(at + 8, length);
    if (png.substr(at + 4, 4) == "IDAT") packed.insert(packed.end(), data.begin(), data.end());
  }
  uLongf count = std::min<std::size_t>((4 * size.width + 1) * size.height, 1 << 30);
  std::vector<unsigned char> rows(count);
  rows.resize(uncompress(rows.data(), &count, packed.data(), packed.size()) == Z_OK ? count : 0);
  return rows;
}

std::string fault_of_png(std::string_view png) {
  const auto size = png_size(png);
  const auto rows = size ? filtered_rows(png, *size) : std::vector<unsigned char>();
  if (rows.size() < 4) return "cannot be read";
  // The first pixel has no neighbours, so every filter leaves it as it is.
  if (rows[1] != 0xFF) return "is not on white";
  // Whatever the filter, a white page gives nothing but these, and text has many greys.
  const auto is_ink = [](unsigned char byte) { return byte > 4 && byte != 0x80 && byte != 0xFF; };
  return std::ranges::any_of(rows, is_ink) ? "" : "is blank";
}

}  // namespace

std::string fault_of(std::string_view picture, Format format) {
  if (format == Format::png) return fault_of_png(picture);
  if (format != Format::svg) return "";
  const auto is_control = [](unsigned char c) {
    return c < ' ' && c != '\n' && c != '\t' && c != '\r';
  };
  return std::ranges::any_of(picture, is_control) ? "has garbled text" : "";
}

}  // namespace infall::verify::drawing
