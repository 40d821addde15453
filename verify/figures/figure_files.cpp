#include "verify/figures/figure_files.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <set>

#include "common/checksum.hpp"
#include "common/files.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"

namespace infall::verify {
namespace {

namespace fs = std::filesystem;
using drawing::Format;

constexpr std::array all_formats{Format::png, Format::svg, Format::pdf};
constexpr std::size_t max_picture_bytes = 256 * mebibyte;
constexpr std::string_view seal_words = "Drawn by Infall, checksum ";
constexpr std::string_view data_words = "Its data has the checksum ";
/// The signature and the chunk IHDR.
constexpr std::size_t png_header_bytes = 33;

std::size_t from_big_endian(std::string_view bytes) {
  std::size_t value = 0;
  for (const char byte : bytes) value = 256 * value + static_cast<unsigned char>(byte);
  return value;
}

std::string to_big_endian(std::size_t value) {
  std::string bytes;
  for (int shift = 24; shift >= 0; shift -= 8) bytes += static_cast<char>(value >> shift);
  return bytes;
}

std::string as_comment(const std::string& text, Format format) {
  if (format == Format::svg) return fmt::format("<!-- {} -->\n", text);
  if (format == Format::pdf) return fmt::format("% {}\n", text);
  const std::string chunk = std::string("tEXtComment") + '\0' + text;
  return to_big_endian(chunk.size() - 4) + chunk + to_big_endian(checksum(chunk));
}

/// Where a comment disturbs nothing. A PDF file holds the offsets of all that comes before it.
std::size_t place_for_comment(std::string_view picture, Format format) {
  const std::size_t place = format == Format::png   ? png_header_bytes
                            : format == Format::svg ? picture.find('\n') + 1
                                                    : picture.rfind("startxref");
  return std::min(place, picture.size());
}

bool is_sealed(const std::string& picture, Format format, const std::string& name) {
  const std::string comment = sealed("", format, name);
  const std::size_t words = picture.find(seal_words), lead = comment.find(seal_words);
  if (words == std::string::npos || words < lead) return false;
  return sealed(std::string(picture).erase(words - lead, comment.size()), format, name) == picture;
}

bool is_sealed_description(const std::string& json, const std::string& name) {
  const std::size_t length = sealed_description("{", name).size() - 1;
  return json.size() > length &&
         sealed_description(std::string(json).erase(1, length), name) == json;
}

// Version 0.1 put no checksum into its pictures. Those are known by their making: gnuplot's SVG in
// our font, and beside it a PNG of twice the size as Cairo writes it, with no program's name in it.

bool is_unsealed_svg(std::string_view svg) {
  const auto has = [&](std::string_view text) { return svg.find(text) != std::string_view::npos; };
  return svg.starts_with("<?xml") && has("<desc>Produced by GNUPLOT") && has("DejaVu Sans") &&
         !has(seal_words) && !has("xmlns:inkscape");
}

bool is_unsealed_png(std::string_view png, std::string_view svg) {
  const std::optional<PixelSize> size = png_size(png);
  if (!size) return false;
  const std::string view = fmt::format("viewBox=\"0 0 {} {}\"", size->width / 2, size->height / 2);
  if (svg.find(view) == std::string_view::npos) return false;
  std::set<std::string_view> chunks;
  for (std::size_t at = 8; at + 12 <= png.size(); at += 12 + from_big_endian(png.substr(at, 4)))
    chunks.insert(png.substr(at + 4, 4));
  return chunks == std::set<std::string_view>{"IHDR", "bKGD", "IDAT", "IEND"};
}

/// From version 1.18, cairo packs a PDF file's dictionaries into streams.
std::string with_packed_objects(std::string_view pdf) {
  constexpr std::string_view start = "stream\n";
  std::string text(pdf);
  for (std::size_t at = pdf.find("/ObjStm"); at != std::string::npos;
       at = pdf.find("/ObjStm", at)) {
    at = pdf.find(start, at);
    if (at == std::string::npos) break;
    const std::string_view packed = pdf.substr(at + start.size());
    std::string objects(mebibyte, '\0');
    uLongf size = objects.size();
    if (uncompress(reinterpret_cast<Bytef*>(objects.data()), &size,
                   reinterpret_cast<const Bytef*>(packed.data()), packed.size()) == Z_OK)
      text.append(objects, 0, size);
  }
  return text;
}

bool is_unsealed_pdf(std::string_view file) {
  const std::string pdf = with_packed_objects(file);
  const auto has = [&](std::string_view text) { return pdf.find(text) != std::string::npos; };
  return has("/Producer (cairo ") && has("DejaVuSans") && !has("/Creator") && !has(seal_words);
}

/// The figures that a run of version 0.1 drew. Under any other name such files are a user's copies.
bool is_name_of_version_0_1(const std::string& name) {
  static const std::vector<std::string_view> names = split(
      "accretion profiles m0 equilibrium column_density histories mass_functions growth spectrum "
      "comparison trajectories errors softening radii mesh sod isothermal-shock sound-wave "
      "jeans-wave jeans-growth poisson-sphere poisson-face poisson-mode free-fall contact "
      "colliding-flows moving-sink alfven-wave shock-tube field-loop c-shock alfven-damping core "
      "subcritical-core",
      ' ');
  return std::ranges::find(names, name) != names.end();
}

struct OwnFiles {
  std::vector<fs::path> paths;
  bool any_sealed = false;
};

OwnFiles own_files(const fs::path& folder, const std::string& name) {
  const auto path = [&](Format format) { return folder / (name + extension_of(format)); };
  const auto bytes = [&](Format format) { return first_bytes(path(format), max_picture_bytes); };
  OwnFiles own;
  const fs::path data = folder / (name + ".csv");
  const std::string data_checksum = checksum_text(first_bytes(data, max_picture_bytes));
  const std::string voucher = std::string(data_words) + data_checksum;
  bool is_edited = false;
  for (const Format format : all_formats) {
    const std::string picture = bytes(format);
    if (!is_sealed(picture, format, name)) continue;
    own.paths.push_back(path(format));
    is_edited |=
        picture.find(data_words) != std::string::npos && picture.find(voucher) == std::string::npos;
  }
  own.any_sealed = !own.paths.empty();
  const fs::path description = folder / (name + ".json");
  if (const std::string json = first_bytes(description, max_picture_bytes);
      is_sealed_description(json, name)) {
    own.paths.push_back(description);
    own.any_sealed = true;
    is_edited |=
        json.find(fmt::format("\"data_checksum\": \"{}\"", data_checksum)) == std::string::npos;
  }
  if (is_edited || first_bytes(data, figure_data_header.size()) != figure_data_header) return own;
  if (const std::string svg = own.any_sealed ? "" : bytes(Format::svg); is_unsealed_svg(svg)) {
    if (is_unsealed_png(bytes(Format::png), svg)) own.paths.push_back(path(Format::png));
    // Only the paper's figures came as PDF.
    if (name.starts_with("figure_") && is_unsealed_pdf(bytes(Format::pdf)))
      own.paths.push_back(path(Format::pdf));
    own.paths.push_back(path(Format::svg));
  }
  own.paths.push_back(data);  // last, since it is the evidence for the others
  return own;
}

void remove_all_of(const OwnFiles& own) {
  std::error_code reported_by_writing;
  for (const fs::path& file : own.paths) fs::remove(file, reported_by_writing);
}

}  // namespace

std::string extension_of(Format format) {
  return format == Format::png ? ".png" : format == Format::svg ? ".svg" : ".pdf";
}

bool is_figure_file(const fs::path& name) {
  const fs::path end = name.extension();
  return end == ".csv" || end == ".json" || end == ".png" || end == ".svg";
}

std::string sealed(std::string picture, Format format, const std::string& name) {
  const std::string seal = std::string(seal_words) + checksum_text(name + picture);
  picture.insert(place_for_comment(picture, format), as_comment(seal, format));
  return picture;
}

std::string sealed_description(std::string json, const std::string& name) {
  return json.insert(1, fmt::format("\n  \"checksum\": \"{}\",", checksum_text(name + json)));
}

std::string vouching_for(std::string picture, Format format, const std::string& data) {
  picture.insert(place_for_comment(picture, format),
                 as_comment(std::string(data_words) + checksum_text(data), format));
  return picture;
}

std::optional<PixelSize> png_size(std::string_view bytes) {
  if (bytes.size() < 24 || !bytes.starts_with("\x89PNG")) return std::nullopt;
  return PixelSize{from_big_endian(bytes.substr(16, 4)), from_big_endian(bytes.substr(20, 4))};
}

void remove_figure(const fs::path& folder, const std::string& name) {
  remove_all_of(own_files(folder, name));
}

void remove_figures(const fs::path& folder) {
  remove_abandoned_files(folder, is_figure_file);
  std::set<std::string> names;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    if (is_figure_file(entry.path())) names.insert(entry.path().stem());
  }
  for (const std::string& name : names) {
    const OwnFiles own = own_files(folder, name);
    if (own.any_sealed || is_name_of_version_0_1(name)) remove_all_of(own);
  }
}

}  // namespace infall::verify
