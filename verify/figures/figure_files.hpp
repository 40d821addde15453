// A figure's files, and how they are told from a user's files of the same names.
//
// Each picture and description holds a checksum of its own name and bytes, so one that was edited,
// renamed or made by another program is known not to be Infall's.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "verify/figures/figure.hpp"
#include "verify/figures/figure_table.hpp"
#include "verify/figures/script.hpp"

namespace infall::verify {

/// ".png" and so on.
std::string extension_of(drawing::Format format);

/// Whether it ends in .csv, .json, .png or .svg.
bool is_figure_file(const std::filesystem::path& name);

/// The picture with its checksum, for a file called NAME.
std::string sealed(std::string picture, drawing::Format format, const std::string& name);

/// Likewise for the text of NAME.json.
std::string sealed_description(std::string json, const std::string& name);

/// The picture with the checksum of its CSV file, which has no room for one itself.
std::string vouching_for(std::string picture, drawing::Format format, const std::string& data);

/// Width and height in pixels; nothing unless these are the first bytes of a PNG file.
struct PixelSize {
  std::size_t width = 0, height = 0;
};
std::optional<PixelSize> png_size(std::string_view bytes);

/// Removes those of NAME.csv, .json, .png, .svg and .pdf that Infall wrote.
void remove_figure(const std::filesystem::path& folder, const std::string& name);

/// Removes every figure of a run that Infall wrote into the folder, and no other file.
void remove_figures(const std::filesystem::path& folder);

/// As save() in figure.hpp, with a choice of pictures.
[[nodiscard]] std::optional<std::string> save(const Figure& figure,
                                              const std::filesystem::path& folder,
                                              const std::string& name,
                                              const std::vector<drawing::Format>& formats);

}  // namespace infall::verify
