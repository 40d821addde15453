// Figures as plain data, meant for designated initialisers, and the one function that draws them.
//
// Labels are UTF-8. Write a subscript as _{...} and a superscript as ^{...}, as in
// "ρ_{0} [g cm^{-3}]". Every other character stands for itself, "_" and "^" included.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "verify/figures/image.hpp"

namespace infall::verify {

struct Axis {
  std::string label{};  ///< A unit goes last, in square brackets.
  bool log = false;
  /// An end that is not given follows the data.
  std::optional<double> min{}, max{};
};

enum class Style { line, dashed, points };

/// Colours 0 to 6 stay distinct for colour-blind readers, and higher numbers repeat them.
namespace colour {
inline constexpr int automatic = -1;  ///< By the series' place in its panel; white over an image.
inline constexpr int black = -2;      ///< For references.
}  // namespace colour

/// A point that is not finite, or not positive on a log axis, leaves a gap.
struct Series {
  std::string label{};  ///< Empty for no entry in the legend.
  std::vector<double> x{}, y{};
  Style style = Style::line;
  int colour = colour::automatic;
  /// In the data files, if the label is empty or does not say enough without the picture.
  std::string name{};
};

/// A vertical line.
struct Marker {
  double x = 0;
  std::string label{};
};

/// A shaded range of x.
struct Band {
  double from = 0, to = 0;
  std::string label{};
};

struct Circle {
  double x = 0, y = 0, radius = 0;
};

/// `automatic` takes the corner that the series leave most free, and makes room if none is.
enum class Legend { automatic, top_left, top_right, bottom_left, bottom_right };

/// A strip under a panel and on its x axis, for the departures from a reference. It is drawn if it
/// has any series. residuals.hpp fills it.
struct Residuals {
  Axis y{};
  std::vector<Series> series{};
};

struct Panel {
  std::string title{};
  Axis x{}, y{};
  std::vector<Series> series{};
  std::vector<Marker> markers{};
  std::vector<Band> bands{};
  Legend legend = Legend::automatic;
  bool equal_aspect = false;
  /// Drawn beneath the rest. It needs linear x and y axes.
  std::optional<Image> image{};
  Axis colour_bar{};
  std::vector<Circle> circles{};
  Residuals residuals{};
};

/// How a figure is set on the page, which changes none of its data.
struct Appearance {
  /// Of the PDF. The type keeps its size, and the panels take the room that is left.
  std::optional<double> width_cm{}, height_cm{};
  double font_points = 7.5;
  bool titles = true;         ///< The figure's own. Those of its panels tell them apart, and stay.
  bool panel_letters = true;  ///< If there are several panels.
  bool residuals = true;
  /// Neighbours with the same Axis get one range and one set of labels.
  bool shared_axes = true;
  std::string colour_map = "viridis";
};

struct Figure {
  std::string title{};
  int columns = 1;  ///< Panels fill the grid row by row.
  std::vector<Panel> panels{};
  Appearance appearance{};
};

/// Writes NAME.csv, with the columns panel,series,x,y,value, NAME.json, which describes all else,
/// and then NAME.png and NAME.svg, making the folder if need be. Gives nothing if all went well,
/// and otherwise a message for the user: losing a figure must not cost a run its results, so no
/// such failure throws. A file of one of those names that is not as this function wrote it is kept,
/// and named in the message.
[[nodiscard]] std::optional<std::string> save(const Figure& figure,
                                              const std::filesystem::path& folder,
                                              const std::string& name);

}  // namespace infall::verify
