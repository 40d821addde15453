// The options for print that `infall figures` and `infall redraw` share.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "verify/figures/figure.hpp"

namespace infall::cli {

/// What is not given stays as the figure has it.
struct FigureOptions {
  std::optional<double> width_cm, height_cm, font_points;
  std::optional<int> columns;
  std::string colour_map;
  bool no_titles = false, no_letters = false, no_residuals = false, no_shared_axes = false;
};

/// From "column", "page", or a number with cm, mm, in or pt. Throws InputError, naming `option`.
double page_length_in_cm(const std::string& text, const std::string& option);

/// Saves the figure in every format. Gives a remark if its type had to be smaller than was asked
/// for, and otherwise "". Throws InputError if it was not saved.
std::string save_for_print(verify::Figure figure, const FigureOptions& options,
                           const std::filesystem::path& folder, const std::string& name);

}  // namespace infall::cli
