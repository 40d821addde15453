#include "verify/figures/palette.hpp"

#include <fmt/core.h>

#include <array>
#include <optional>

#include "common/error.hpp"
#include "common/text.hpp"

namespace infall::verify::drawing {
namespace {

/// Okabe and Ito's palette, strongest first, with grey for its yellow, which white paper swallows.
constexpr std::array palette{"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                             "#E69F00", "#56B4E9", "#777777"};

constexpr std::array<std::pair<std::string_view, int>, 5> symbols{
    {{"circle", 7}, {"square", 5}, {"triangle", 9}, {"diamond", 13}, {"inverted_triangle", 11}}};

/// The first four are Smith and van der Walt's, and cividis is Nuñez, Anderton and Renslow's.
constexpr std::array<std::pair<std::string_view, std::string_view>, 6> colour_maps{{
    {"viridis",
     "440154 481F70 443983 3B528B 31688E 287C8E 21918C 20A486 35B779 5EC962 90D743 C8E020 FDE725"},
    {"magma",
     "000004 100B2D 2C115F 51127C 721F81 932B80 B73779 D8456C F1605D FC8961 FEB078 FED799 FCFDBF"},
    {"inferno",
     "000004 110A30 320A5E 57106E 781C6D 9A2865 BC3754 D84C3E ED6925 F98E09 FBB61A F4DF53 FCFFA4"},
    {"plasma",
     "0D0887 3A049A 5C01A6 7E03A8 9C179E B52F8C CC4778 DE5F65 ED7953 F89540 FDB42F FBD524 F0F921"},
    {"cividis",
     "00224E 003170 2A3F6D 434E6C 575D6D 6A6C71 7D7C78 918B78 A59C74 BCAE6C D2C060 E9D34E FEE838"},
    {"gray", "000000 FFFFFF"},
}};

}  // namespace

Pen pen_of(int colour, std::size_t place, bool over_image) {
  const std::size_t index = colour >= 0 ? colour : place;
  const auto& [symbol, point_type] = symbols[over_image ? 0 : index % symbols.size()];
  return {colour == colour::black                     ? "#000000"
          : colour == colour::automatic && over_image ? "#FFFFFF"
                                                      : palette[index % palette.size()],
          symbol, point_type};
}

int colour_of(std::string_view rgb, std::string_view symbol, std::size_t place, bool over_image) {
  std::optional<int> with_other_symbol;
  for (int colour = colour::black; colour < std::ssize(palette) * std::ssize(symbols); ++colour) {
    const Pen pen = pen_of(colour, place, over_image);
    if (lower_case(pen.rgb) != lower_case(rgb)) continue;
    if (pen.symbol == symbol) return colour;
    if (!with_other_symbol) with_other_symbol = colour;
  }
  if (with_other_symbol) return *with_other_symbol;
  throw InputError(fmt::format("the colour \"{}\" is none of #000000, {}", excerpt(rgb),
                               join({palette.begin(), palette.end()}, ", ")));
}

std::vector<std::string> colour_map_names() {
  std::vector<std::string> names;
  names.reserve(colour_maps.size());
  for (const auto& map : colour_maps) names.emplace_back(map.first);
  return names;
}

std::vector<std::string_view> colour_map(std::string_view name) {
  for (const auto& [known, samples] : colour_maps) {
    if (known == name) return split(samples, ' ');
  }
  throw InputError(fmt::format("the colour map \"{}\" is none of {}", excerpt(name),
                               join(colour_map_names(), ", ")));
}

}  // namespace infall::verify::drawing
