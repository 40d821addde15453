#include "common/text_file.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>
#include <utility>
#include <vector>

#include "common/error.hpp"
#include "common/text.hpp"
#include "common/text_pieces.hpp"

namespace infall {
namespace {

namespace fs = std::filesystem;

using File = std::unique_ptr<gzFile_s, int (*)(gzFile)>;

bool is_utf16(std::string_view bytes) {
  return bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
}

[[noreturn]] void refuse(const fs::path& path, std::string_view why) {
  throw InputError(fmt::format("Cannot read {}: {}.", path.string(), why));
}

void refuse_other_packing(const fs::path& path, std::string_view bytes) {
  using namespace std::string_view_literals;
  constexpr std::pair<std::string_view, const char*> signatures[] = {
      {"\xFD"
       "7zXZ"sv,
       "xz"},
      {"BZh91AY"sv, "bzip2"},
      {"\x28\xB5\x2F\xFD"sv, "zstd"},
      {"PK\x03\x04"sv, "zip, or a spreadsheet"}};
  for (const auto& [start, name] : signatures) {
    if (bytes.starts_with(start))
      refuse(path,
             fmt::format("it is packed as {}; give it as plain text, or packed by gzip", name));
  }
}

/// zlib passes on a file that is not gzip as it is.
File open_file(const fs::path& path) {
  File file(gzopen(path.c_str(), "rb"), gzclose);
  if (!file) refuse(path, std::strerror(errno));
  return file;
}

void require_no_error(const File& file, const fs::path& path) {
  const int system_error = errno;
  int status = Z_OK;
  gzerror(file.get(), &status);
  if (status == Z_ERRNO) refuse(path, std::strerror(system_error));
  if (status != Z_OK) refuse(path, "it is packed by gzip, and is damaged or cut short");
}

std::string read_bytes(const fs::path& path, std::size_t max_bytes) {
  const File file = open_file(path);
  const auto check_size = [&](std::size_t size) {
    if (size <= max_bytes) return;
    refuse(path, fmt::format("it is larger than the limit of {:g} MiB for this kind of file",
                             static_cast<double>(max_bytes) / mebibyte));
  };

  std::string bytes;
  std::error_code has_no_size;  // A pipe, say: the loop enforces the limit then.
  if (const auto size = fs::file_size(path, has_no_size); !has_no_size) {
    check_size(size);
    bytes.reserve(size);
  }
  std::vector<char> chunk(1 << 16);
  for (int count = 0; (count = gzread(file.get(), chunk.data(), chunk.size())) > 0;) {
    require_no_error(file, path);  // From version 1.3.2, zlib's next read would forget it.
    check_size(bytes.size() + count);
    bytes.append(chunk.data(), count);
    // A snapshot given by mistake is refused without reading it all.
    if (!is_utf16(bytes) && std::memchr(chunk.data(), 0, count) != nullptr) break;
  }
  require_no_error(file, path);
  refuse_other_packing(path, bytes);
  return bytes;
}

void append_utf8(std::string& text, char32_t code) {
  const int trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr unsigned lead[] = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[trailing] | code >> 6 * trailing);
  for (int i = trailing - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> 6 * i & 0x3F));
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t i) -> char32_t {
    return static_cast<unsigned char>(bytes[i + !big_endian]) << 8 |
           static_cast<unsigned char>(bytes[i + big_endian]);
  };
  std::string text;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    char32_t code = unit(i);
    if ((code & 0xFC00) == 0xD800 && i + 3 < bytes.size() && (unit(i + 2) & 0xFC00) == 0xDC00) {
      i += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(i) & 0x3FF));
    }
    append_utf8(text, code);
  }
  return text;
}

bool is_ascii(std::string_view text) {
  char bits = 0;
  for (const char c : text) bits = static_cast<char>(bits | c);  // no branch, so it vectorises
  return (bits & 0x80) == 0;
}

/// Makes UTF-8 text valid, with plain line ends and no byte-order mark.
void clean(std::string& text, const fs::path& path, std::size_t lines_before) {
  // Some editors add a mark to a file that has one already.
  std::size_t marks = 0;
  while (text.compare(marks, 3, "\xEF\xBB\xBF") == 0) marks += 3;
  text.erase(0, marks);
  if (const auto zero = text.find('\0'); zero != std::string::npos) {
    refuse(path, fmt::format("line {} holds zero bytes, so the file is damaged, binary, UTF-32, or "
                             "UTF-16 without a byte-order mark; save it as UTF-8 text",
                             lines_before + 1 + std::count(text.data(), text.data() + zero, '\n')));
  }
  if (!is_ascii(text)) text = valid_utf8(text);
  if (text.find('\r') != std::string::npos) {
    // The first form comes of converting line ends twice.
    text = replace_all(replace_all(text, "\r\r\n", "\n"), "\r\n", "\n");
    std::replace(text.begin(), text.end(), '\r', '\n');
  }
}

/// The length of the whole lines at the start, or of all if there are none.
std::size_t whole_lines(std::string_view bytes) {
  std::size_t end = bytes.rfind('\n');
  if (end == std::string_view::npos) end = bytes.rfind('\r');
  return end == std::string_view::npos ? bytes.size() : end + 1;
}

}  // namespace

std::string read_text_file(const fs::path& path, std::size_t max_bytes) {
  std::string text = read_bytes(path, max_bytes);
  if (is_utf16(text)) {
    if (text.size() % 2 != 0) refuse(path, "it is UTF-16 and ends in the middle of a character");
    text = from_utf16(text, text[0] == '\xFE');
  }
  clean(text, path, 0);
  return text;
}

void read_text_pieces(const fs::path& path, const std::function<void(std::string_view)>& take) {
  constexpr std::size_t piece_bytes = 8 * mebibyte;
  const File file = open_file(path);
  std::string text, rest;
  std::size_t lines = 0;
  for (bool is_first = true, is_last = false; !is_last; is_first = false) {
    text.resize(rest.size() + piece_bytes);
    std::ranges::copy(rest, text.begin());
    const int count = gzread(file.get(), &text[rest.size()], piece_bytes);
    require_no_error(file, path);
    text.resize(rest.size() + count);
    is_last = std::cmp_less(count, piece_bytes);
    if (is_first) refuse_other_packing(path, text);
    if (is_first && is_utf16(text)) {  // Only spreadsheets write it, and their files are small.
      text = read_text_file(path, 256 * mebibyte);
      is_last = true;
    }
    rest = text.substr(is_last ? text.size() : whole_lines(text));
    text.resize(text.size() - rest.size());
    clean(text, path, lines);
    if (is_last && !text.ends_with('\n')) text += '\n';
    lines += std::ranges::count(text, '\n');
    take(text);
  }
}

}  // namespace infall
