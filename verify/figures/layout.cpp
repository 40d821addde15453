#include "verify/figures/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "common/error.hpp"
#include "common/text.hpp"
#include "verify/figures/axes.hpp"
#include "verify/figures/label.hpp"

namespace infall::verify::drawing {
namespace {

constexpr double character_width = 0.64 * font_size;
constexpr double letter_width = 2.2 * font_size;
constexpr double least_font_points = 4;
/// The share of a frame's height that may be cleared of data for its legend.
constexpr double most_for_legend = 0.6;

double tick_label_width(const Scale& scale) {
  double widest = 0;
  for (const Tick& tick : scale.ticks()) widest = std::max(widest, label_width(tick.label));
  return widest * character_width;
}

/// Of running text, which is narrower than digits.
double text_width(const std::string& text, double size = font_size) {
  return 0.56 * size * label_width(text);
}

/// Its width and height.
std::pair<double, double> legend_size(const Panel& panel) {
  double width = 0, height = line_height;
  for (const Series& series : panel.series) {
    if (series.label.empty()) continue;
    width = std::max(width, (label_width(series.label) + 6) * character_width);
    height += line_height;
  }
  return {width, height};
}

/// Takes the freest corner, or if data fills them all and `may_stretch`, makes room at the top.
void place_legend(const Panel& panel, PanelLayout& layout, bool may_stretch) {
  layout.legend = panel.legend;
  if (panel.legend != Legend::automatic) return;
  const double width = legend_size(panel).first, height = legend_size(panel).second;
  constexpr std::array corners{Legend::top_right, Legend::top_left, Legend::bottom_right,
                               Legend::bottom_left};
  std::array<double, 4> covered{};
  std::array<double, 2> highest{};  // of the data under each top corner
  const auto count = [&](double u, double v) {
    if (!(u >= 0 && u <= 1 && v >= 0 && v <= 1)) return;
    for (int corner = 0; corner < 4; ++corner) {
      if ((corner % 2 == 0 ? 1 - u : u) * layout.width >= width) continue;
      covered[corner] += (corner < 2 ? 1 - v : v) * layout.height < height;
      if (corner < 2) highest[corner] = std::max(highest[corner], v);
    }
  };
  for (const Series& series : panel.series) {
    // A line of few points also covers the ground between them.
    const int steps = series.style != Style::points && series.x.size() < 100 ? 20 : 1;
    for (std::size_t i = 0; i < series.x.size(); ++i) {
      const std::size_t next = std::min(i + 1, series.x.size() - 1);
      const double u = layout.x.fraction(series.x[i]), du = layout.x.fraction(series.x[next]) - u;
      const double v = layout.y.fraction(series.y[i]), dv = layout.y.fraction(series.y[next]) - v;
      for (int step = 0; step < steps; ++step) count(u + du * step / steps, v + dv * step / steps);
    }
  }
  for (const Marker& marker : panel.markers) {
    for (const double v : {0.0, 1.0}) count(layout.x.fraction(marker.x), v);
  }
  const auto freest = std::min_element(covered.begin(), covered.end());
  layout.legend = corners[freest - covered.begin()];
  if (*freest == 0 || !may_stretch || panel.y.max || panel.image ||
      height > most_for_legend * layout.height)
    return;
  const int side = highest[1] < highest[0] ? 1 : 0;
  const double extra =
      layout.y.span() * ((highest[side] + 0.04) / (1 - height / layout.height) - 1);
  layout.y.max =
      layout.y.log ? layout.y.max * std::pow(10.0, std::min(extra, 50.0)) : layout.y.max + extra;
  layout.legend = corners[side];
}

/// The captions of the markers and bands, each with its place on the x axis.
std::vector<std::pair<double, std::string>> captions_of(const Panel& panel, const Scale& x) {
  std::vector<std::pair<double, std::string>> captions;
  for (const Marker& marker : panel.markers)
    captions.emplace_back(x.fraction(marker.x), marker.label);
  for (const Band& band : panel.bands) {
    captions.emplace_back(
        (x.fraction(std::max(band.from, x.min)) + x.fraction(std::min(band.to, x.max))) / 2,
        band.label);
  }
  std::erase_if(captions, [](const auto& caption) {
    return caption.second.empty() || !(caption.first >= 0 && caption.first <= 1);
  });
  return captions;
}

/// Gives the room that the captions, the letter and the title take above the frame.
double place_heading(const Figure& figure, Layout& layout, std::size_t i) {
  const Panel& panel = figure.panels[i];
  PanelLayout& placed = layout.panels[i];
  const auto captions = captions_of(panel, placed.x);
  placed.captions =
      !captions.empty() &&
      (placed.x_group == i || captions != captions_of(figure.panels[placed.x_group], placed.x));
  const bool has_heading = !panel.title.empty() || !placed.letter.empty();
  const auto is_in_the_way = [&](const auto& caption) {
    return !panel.title.empty() ||
           caption.first * placed.width - text_width(caption.second) / 2 < letter_width;
  };
  const bool two_lines =
      has_heading && placed.captions && std::ranges::any_of(captions, is_in_the_way);
  placed.heading_height = (two_lines ? 2.3 : 0.9) * font_size;
  return line_height * (0.6 + (has_heading || placed.captions) + two_lines);
}

/// a to z, then aa, ab and so on.
std::string letter_of(std::size_t index) {
  return (index < 26 ? "" : letter_of(index / 26 - 1)) + static_cast<char>('a' + index % 26);
}

struct Frame {
  double width, height;
};

bool is_all_square(const Figure& figure) {
  return std::ranges::all_of(figure.panels, &Panel::equal_aspect);
}

/// Small enough that the type is about 7 points when the figure spans a journal's page, or its
/// column if it has one column.
Frame usual_frame(const Figure& figure, std::size_t columns) {
  const bool square = is_all_square(figure), tall = figure.panels.size() > 3 * columns;
  if (columns > 2 || (square && tall)) return {290, 290};
  if (square) return {380, 380};
  if (columns == 2) return {410, tall ? 200.0 : 300.0};
  return {470, figure.panels.size() == 1 ? 340.0 : 260.0};
}

/// Enlarged, if the panels' own text needs more room.
Frame with_room_for_text(Frame frame, const Figure& figure, const Layout& layout) {
  constexpr double least = 110;
  for (std::size_t i = 0; i < figure.panels.size(); ++i) {
    const Panel& panel = figure.panels[i];
    const double heading =
        text_width(panel.title) + (layout.panels[i].letter.empty() ? 0 : letter_width);
    const auto [legend_width, legend_height] = legend_size(panel);
    frame.width = std::max({frame.width, least, heading, text_width(panel.x.label), legend_width});
    // A wide legend cannot stand beside the data.
    const double legend_room =
        legend_width > 0.4 * frame.width ? 1 + legend_height / most_for_legend : legend_height;
    frame.height = std::max({frame.height, least, text_width(panel.y.label), legend_room});
  }
  return frame;
}

void thin_out_ticks(Scale& scale, double width) {
  for (; scale.max_steps > 2; --scale.max_steps) {
    double before = -1, least_gap = 1;
    for (const Tick& tick : scale.ticks()) {
      if (tick.label.empty()) continue;
      least_gap = std::min(least_gap, scale.fraction(tick.value) - before);
      before = scale.fraction(tick.value);
    }
    if (tick_label_width(scale) + character_width <= least_gap * width) return;
  }
}

/// The room on both sides of the frames of one column or row, which keeps them in line.
struct Margins {
  double before = 0, after = 0;

  void include(double more_before, double more_after) {
    before = std::max(before, more_before);
    after = std::max(after, more_after);
  }
};

/// Where each frame begins, and last the whole length.
std::vector<double> stack(const std::vector<Margins>& margins, const std::vector<double>& frames) {
  std::vector<double> starts;
  double end = 0;
  for (std::size_t i = 0; i < margins.size(); ++i) {
    starts.push_back(end + margins[i].before);
    end += margins[i].before + frames[i] + margins[i].after;
  }
  starts.push_back(end);
  return starts;
}

/// The height that the residuals add to each row of panels.
std::vector<double> size_strips(const Figure& figure, Layout& layout, const Frame& frame) {
  std::vector<double> added((figure.panels.size() + layout.columns - 1) / layout.columns);
  const auto has_strip = [&](std::size_t i) {
    return figure.appearance.residuals && !figure.panels[i].residuals.series.empty();
  };
  for (std::size_t i = 0; i < figure.panels.size(); ++i) {
    if (!has_strip(i)) continue;
    double& row = added[i / layout.columns];
    row = std::max(row, strip_gap + std::max({75.0, 0.3 * frame.height,
                                              text_width(figure.panels[i].residuals.y.label)}));
  }
  for (std::size_t i = 0; i < figure.panels.size(); ++i) {
    if (has_strip(i)) layout.panels[i].strip_height = added[i / layout.columns] - strip_gap;
  }
  return added;
}

/// Settles each frame's size, and what depends on that: its legend and its ticks.
void size_panels(const Figure& figure, Layout& layout, const Frame& frame,
                 const std::vector<double>& strips) {
  std::vector<PanelLayout>& all = layout.panels;
  const auto is_in_group = [&](std::size_t i, std::size_t PanelLayout::*group) {
    return std::ranges::count(all, all[i].*group, group) > 1;
  };
  const auto size = [&](std::size_t i) {
    PanelLayout& placed = all[i];
    placed.width = frame.width;
    // One without residuals takes their room, unless its y axis must match a neighbour's.
    const bool is_tall = placed.strip_height == 0 && !is_in_group(i, &PanelLayout::y_group);
    placed.height = frame.height + (is_tall ? strips[i / layout.columns] : 0);
    if (!figure.panels[i].equal_aspect) return;
    const double unit = std::min(frame.width / placed.x.span(), frame.height / placed.y.span());
    placed.width = unit * placed.x.span();
    placed.height = unit * placed.y.span();
  };
  for (std::size_t i = 0; i < all.size(); ++i) {
    size(i);
    place_legend(figure.panels[i], all[i],
                 !figure.panels[i].equal_aspect || !is_in_group(i, &PanelLayout::x_group));
    double& top = all[all[i].y_group].y.max;
    top = std::max(top, all[i].y.max);
  }
  for (std::size_t i = 0; i < all.size(); ++i) {
    PanelLayout& placed = all[i];
    placed.y.max = all[placed.y_group].y.max;
    size(i);  // A legend may have lengthened the y axis.
    if (is_in_group(i, &PanelLayout::y_group)) place_legend(figure.panels[i], placed, false);
    thin_out_ticks(placed.x, placed.width);
    const auto steps_in = [](double height) {
      return std::clamp(static_cast<int>(height / (1.2 * font_size)), 3, 7);
    };
    placed.y.max_steps = figure.panels[i].equal_aspect
                             ? std::min(placed.x.max_steps, steps_in(placed.height))
                             : steps_in(placed.height);
    placed.residuals.max_steps = std::min(5, steps_in(placed.strip_height));
  }
}

/// The grid of panels, from the page's bottom left corner, with no title.
Layout arrange(const Figure& figure, Layout layout, const Frame& frame) {
  const std::vector<double> strips = size_strips(figure, layout, frame);
  size_panels(figure, layout, frame, strips);
  const std::size_t count = figure.panels.size(), columns = layout.columns, rows = strips.size();
  const bool maps = layout.like_maps;
  const auto rows_below = [&](std::size_t i) { return rows - 1 - i / columns; };
  const auto has_bar = [&](std::size_t i) {
    return figure.panels[i].image && (!maps || i == columns - 1);
  };

  std::vector<Margins> across(columns), upward(rows);
  std::vector<double> heights(rows);
  for (std::size_t i = 0; i < count; ++i) {
    const PanelLayout& placed = layout.panels[i];
    const double overhang = maps ? 0 : tick_label_width(placed.x) / 2;
    const double ticks = std::max(placed.labels_y ? tick_label_width(placed.y) : 0,
                                  placed.strip_height > 0 ? tick_label_width(placed.residuals) : 0);
    const double bar =
        colour_bar_gap + colour_bar_width + tick_label_width(placed.colour) + 2.2 * line_height;
    across[i % columns].include(ticks > 0 ? ticks + 2.4 * line_height : overhang,
                                has_bar(i) ? bar : character_width + overhang);
    // Above a gap in the last row, the labels hang into that gap.
    const bool hangs = i + columns >= count && rows_below(i) > 0;
    upward[rows_below(i)].include(placed.labels_x && !hangs ? 3 * line_height : 0,
                                  place_heading(figure, layout, i));
    heights[rows_below(i)] = frame.height + strips[i / columns];
  }

  const std::vector<double> lefts = stack(across, std::vector(columns, frame.width));
  const std::vector<double> bottoms = stack(upward, heights);
  layout.width = lefts.back();
  layout.height = bottoms.back();
  for (std::size_t i = 0; i < count; ++i) {
    PanelLayout& placed = layout.panels[i];
    placed.left = lefts[i % columns] + (frame.width - placed.width) / 2;
    placed.left_margin = across[i % columns].before;
    placed.bottom = bottoms[rows_below(i)] + heights[rows_below(i)] - placed.height -
                    std::max(0.0, frame.height - placed.height) / 2;
    if (!has_bar(i)) continue;
    placed.bar_bottom = maps ? bottoms[rows > 2 ? rows - 2 : 0] : placed.bottom;
    placed.bar_height = placed.bottom + placed.height - placed.bar_bottom;
  }
  return layout;
}

std::vector<std::string> title_lines(const Figure& figure, double width) {
  std::vector<std::string> lines;
  if (figure.title.empty() || !figure.appearance.titles) return lines;
  for (const std::string_view word : split(figure.title, ' ')) {
    const std::string longer = lines.empty() ? "" : fmt::format("{} {}", lines.back(), word);
    if (lines.empty() || text_width(longer, font_size + 2) > width) {
      lines.emplace_back(word);
    } else {
      lines.back() = longer;
    }
  }
  return lines;
}

/// With its title, and as near to the lengths that are given as the text allows.
Layout fill(const Figure& figure, const Layout& axes, std::optional<double> width,
            std::optional<double> height) {
  const Frame usual = usual_frame(figure, axes.columns);
  const double rows = std::ceil(1.0 * figure.panels.size() / axes.columns);
  Frame frame = with_room_for_text(usual, figure, axes);
  Layout layout;
  // The margins follow the ticks, which follow the frame, so this takes a few rounds.
  for (int round = 0; round < (width || height ? 6 : 1); ++round) {
    if (round > 0) {
      if (width) frame.width += (*width - layout.width) / axes.columns;
      // Residuals grow with the frame, so a whole step would overshoot.
      if (height) frame.height += 0.85 * (*height - 1 - layout.height) / rows;
      if (!height) frame.height = frame.width * usual.height / usual.width;
      if (!width) frame.width = frame.height * usual.width / usual.height;
      frame = with_room_for_text(frame, figure, axes);
    }
    layout = arrange(figure, axes, frame);
    layout.title_lines = title_lines(figure, width.value_or(layout.width));
    if (!layout.title_lines.empty())
      layout.height += (0.5 + layout.title_lines.size()) * line_height;
  }
  return layout;
}

}  // namespace

Layout lay_out(const Figure& figure) {
  const Appearance& asked = figure.appearance;
  Layout axes = choose_axes(figure);
  if (asked.panel_letters && figure.panels.size() > 1) {
    for (std::size_t i = 0; i < axes.panels.size(); ++i) axes.panels[i].letter = letter_of(i);
  }
  for (int step = 0; asked.font_points - 0.25 * step >= least_font_points; ++step) {
    axes.points_per_pixel = (asked.font_points - 0.25 * step) / font_size;
    const auto pixels = [&](std::optional<double> cm) {
      return cm ? std::optional(std::round(*cm / axes.in_cm(1))) : std::nullopt;
    };
    const std::optional<double> width = pixels(asked.width_cm), height = pixels(asked.height_cm);
    Layout layout = fill(figure, axes, width, height);
    const Frame page{width.value_or(std::ceil(layout.width)),
                     height.value_or(std::ceil(layout.height))};
    if (layout.width > page.width + 1 || layout.height > page.height + 1) continue;
    for (PanelLayout& placed : layout.panels) placed.left += (page.width - layout.width) / 2;
    layout.width = page.width;
    layout.height = page.height;
    return layout;
  }
  throw RunError(
      fmt::format("At that size its text would have to be below {} points. Give it more room, or "
                  "fewer columns.",
                  least_font_points));
}

}  // namespace infall::verify::drawing
