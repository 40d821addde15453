// NAME.json, which with NAME.csv holds a whole figure. docs/figures.md gives the format.
#pragma once

#include <filesystem>
#include <string>

#include "verify/figures/figure.hpp"
#include "verify/figures/figure_table.hpp"
#include "verify/figures/layout.hpp"

namespace infall::verify {

/// The text of NAME.json, but for its own checksum.
std::string describe(const Figure& figure, const drawing::Layout& layout, const FigureTable& table,
                     const std::string& name);

/// Whether the file's first lines say that it describes a figure.
bool is_figure_description(const std::filesystem::path& file);

/// From NAME.json and the NAME.csv beside it, which the user may have edited. Throws InputError.
Figure read_figure(const std::filesystem::path& description);

}  // namespace infall::verify
