#include "verify/figures/script.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/constants.hpp"
#include "common/text.hpp"
#include "verify/checks/check.hpp"
#include "verify/figures/label.hpp"
#include "verify/figures/palette.hpp"

namespace infall::verify::drawing {
namespace {

using Block = std::vector<std::array<double, 3>>;

/// gnuplot takes "1" for an integer, and warns about one that overflows.
std::string real(double value) { return fmt::format("{:.17e}", value); }

std::string preamble(const Figure& figure, const Layout& layout, Format format) {
  std::string text = "set encoding utf8\n";
  if (format == Format::png) {
    // Twice the SVG's size, for print. This terminal's font sizes are points of 4/3 pixel.
    text += fmt::format(
        "set terminal pngcairo size {},{} enhanced font 'DejaVu Sans,{}' fontscale 1.5 "
        "linewidth 2 pointscale 2.4 background 'white'\n",
        2 * layout.width, 2 * layout.height, font_size);
  } else if (format == Format::pdf) {
    const double scale = layout.points_per_pixel;
    text += fmt::format(
        "set terminal pdfcairo size {}in,{}in enhanced font 'DejaVu Sans,{}' fontscale {} "
        "linewidth {} pointscale {} background 'white'\n",
        scale * layout.width / 72, scale * layout.height / 72, font_size, 0.75 * scale, 2 * scale,
        1.6 * scale);
  } else {
    text += fmt::format(
        "set terminal svg size {},{} enhanced font 'DejaVu Sans,{}' background 'white'\n",
        layout.width, layout.height, font_size);
  }
  // The SVG terminal's lines of text are further apart to begin with.
  text += fmt::format("set key spacing {}\nset multiplot\n", format == Format::svg ? 1.0 : 1.2);
  for (std::size_t line = 0; line < layout.title_lines.size(); ++line) {
    text += fmt::format("set label {} at screen 0.5,{} center font ',{}'\n",
                        quoted_label(layout.title_lines[line]),
                        1 - (1.4 * font_size + line * line_height) / layout.height, font_size + 2);
  }
  std::vector<std::string> stops;
  for (const std::string_view rgb : colour_map(figure.appearance.colour_map))
    stops.push_back(fmt::format("{} '#{}'", stops.size(), rgb));
  return text +
         fmt::format("set palette defined ({})\nset tics front scale 1,0.5\n", join(stops, ", "));
}

/// Only the ticks between these shares of the axis get their labels.
std::string axis_commands(const char* name, const Scale& scale, double from = -1, double to = 2) {
  std::vector<std::string> ticks;
  for (const Tick& tick : scale.ticks()) {
    const bool bare = scale.fraction(tick.value) < from || scale.fraction(tick.value) > to;
    ticks.push_back(fmt::format("{} {} {}", quoted_label(bare ? " " : tick.label), real(tick.value),
                                tick.label.empty() ? 1 : 0));
  }
  return fmt::format("unset logscale {0}\nset {0}range [{1}:{2}]\n{3}set {0}tics ({4})\n", name,
                     real(scale.min), real(scale.max),
                     scale.log ? fmt::format("set logscale {}\n", name) : "", join(ticks, ", "));
}

std::string frame_commands(const Panel& panel, const PanelLayout& placed, const Layout& page) {
  const double right = placed.left + placed.width;
  std::string text = fmt::format(
      "set lmargin at screen {}\nset rmargin at screen {}\nset bmargin at screen {}\n"
      "set tmargin at screen {}\n",
      placed.left / page.width, right / page.width, placed.bottom / page.height,
      (placed.bottom + placed.height) / page.height);
  // Ticks inside would vanish in a dark map.
  text += fmt::format("set xtics {0}\nset ytics {0}\n", panel.image ? "out nomirror" : "in mirror");
  // Between like maps, the labels at the ends would run into the neighbour's.
  const double bare_ends = !placed.labels_x ? 1 : page.like_maps ? 0.06 : -1;
  text += axis_commands("x", placed.x, bare_ends, 1 - bare_ends);
  // So would one at the top of a strip.
  text += axis_commands("y", placed.y, placed.labels_y ? -1 : 2,
                        placed.is_strip ? 1 - (1.1 * font_size - strip_gap) / placed.height : 2);
  // Each terminal would put gnuplot's own axis labels somewhere else, and SVG off the page.
  if (placed.labels_x) {
    text +=
        fmt::format("set label {} at graph 0.5, screen {} center\n", quoted_label(panel.x.label),
                    (placed.bottom - 3.3 * font_size) / page.height);
  }
  if (placed.labels_y) {
    text += fmt::format("set label {} at screen {}, graph 0.5 center rotate by 90\n",
                        quoted_label(panel.y.label),
                        (placed.left - placed.left_margin + 1.3 * font_size) / page.width);
  }

  const bool top = placed.legend == Legend::top_left || placed.legend == Legend::top_right;
  const bool left = placed.legend == Legend::top_left || placed.legend == Legend::bottom_left;
  text += fmt::format("set key {} {} {} samplen 2.5 {}\n", top ? "top" : "bottom",
                      left ? "left" : "right", left ? "Left reverse" : "Right noreverse",
                      panel.image ? "textcolor rgb 'white' opaque fillcolor rgb '#555555'"
                                  : "textcolor rgb 'black' noopaque");
  if (panel.image) text += axis_commands("cb", placed.colour);
  if (placed.bar_height == 0) return text + "unset colorbox\n";

  // gnuplot misplaces its own label beside a colour bar whose ticks have superscripts.
  double widest = 0;
  for (const Tick& tick : placed.colour.ticks()) widest = std::max(widest, label_width(tick.label));
  const double label_x =
      right + colour_bar_gap + colour_bar_width + (0.64 * widest + 2) * font_size;
  text += fmt::format("set label {} at screen {},{} center rotate by 90\n",
                      quoted_label(panel.colour_bar.label), label_x / page.width,
                      (placed.bar_bottom + placed.bar_height / 2) / page.height);
  return text + fmt::format("set colorbox vertical user origin screen {},{} size screen {},{}\n",
                            (right + colour_bar_gap) / page.width, placed.bar_bottom / page.height,
                            colour_bar_width / page.width, placed.bar_height / page.height);
}

/// The panel's letter and title.
std::string heading_commands(const Panel& panel, const PanelLayout& placed) {
  const double height = 1 + placed.heading_height / placed.height;
  if (placed.letter.empty())
    return fmt::format("set label {} at graph 0.5,{} center\n", quoted_label(panel.title), height);
  return fmt::format("set label {} at graph 0,{} left\n",
                     quoted_label(fmt::format("({}) {}", placed.letter, panel.title)), height);
}

/// Bands and markers. Captions go above the frame, where no data can hide them.
std::string annotation_commands(const Panel& panel, const PanelLayout& placed) {
  std::string text;
  const auto caption = [&](const std::string& label, double x) {
    if (label.empty() || !placed.captions) return;
    text += fmt::format("set label {} at graph {},{} center font ',{}'\n", quoted_label(label),
                        real(x), 1 + 0.9 * font_size / placed.height, font_size - 2);
  };
  for (const Band& band : panel.bands) {
    const double from = placed.x.fraction(std::clamp(band.from, placed.x.min, placed.x.max));
    const double to = placed.x.fraction(std::clamp(band.to, placed.x.min, placed.x.max));
    if (!(from < to)) continue;
    text += fmt::format(
        "set object rectangle from graph {},0 to graph {},1 behind fillcolor rgb '#E9E9E9' "
        "fillstyle solid noborder\n",
        real(from), real(to));
    caption(band.label, (from + to) / 2);
  }
  for (const Marker& marker : panel.markers) {
    const double at = placed.x.fraction(marker.x);
    if (!(at >= 0 && at <= 1)) continue;
    text += fmt::format(
        "set arrow from graph {0},0 to graph {0},1 nohead {1} dashtype (2,4) linewidth 1.2\n",
        real(at), panel.image ? "front linecolor rgb 'white'" : "back linecolor rgb '#444444'");
    caption(marker.label, at);
  }
  return text;
}

/// Leaves out points that would land on the one before, which keeps a long history's SVG small.
Block visible_points(const Series& series, const PanelLayout& placed) {
  constexpr double resolution = 0.25;  // Pixels.
  Block block;
  double last_u = missing, last_v = missing;
  for (std::size_t i = 0; i < series.x.size(); ++i) {
    const double x = series.x[i], y = series.y[i];
    if (!plottable(x, placed.x.log) || !plottable(y, placed.y.log)) {
      if (!std::isnan(last_u)) block.push_back({missing, missing, 0});
      last_u = missing;
      continue;
    }
    const double u = placed.x.fraction(x) * placed.width, v = placed.y.fraction(y) * placed.height;
    if (std::abs(u - last_u) < resolution && std::abs(v - last_v) < resolution) continue;
    block.push_back({x, y, 0});
    last_u = u;
    last_v = v;
  }
  return block;
}

Block pixels(const Image& image, const Scale& colour) {
  Block block;
  for (std::size_t j = 0; j < image.ny; ++j) {
    for (std::size_t i = 0; i < image.nx; ++i) {
      block.push_back({image.x_centre(i), image.y_centre(j),
                       std::clamp(image.at(i, j), colour.min, colour.max)});
    }
  }
  return block;
}

/// As a line, because gnuplot's own circles are round whatever the axes and are not clipped.
Series outline(const Circle& circle) {
  constexpr int sides = 96;
  Series series;
  for (int i = 0; i <= sides; ++i) {
    series.x.push_back(circle.x + circle.radius * std::cos(2 * constants::pi * i / sides));
    series.y.push_back(circle.y + circle.radius * std::sin(2 * constants::pi * i / sides));
  }
  return series;
}

std::string series_style(const Series& series, std::size_t place, bool over_image) {
  const Pen pen = pen_of(series.colour, place, over_image);
  const std::string with =
      series.style == Style::points
          ? fmt::format("points pointtype {} pointsize 0.6", pen.point_type)
          : fmt::format("lines linewidth {} dashtype {}", over_image ? 0.8 : 2.0,
                        series.style == Style::line ? "1" : "(8,5)");
  return fmt::format("with {} linecolor rgb '{}' title {}", with, pen.rgb,
                     quoted_label(series.label));
}

void add_panel(const Panel& panel, const PanelLayout& placed, const Layout& page, Script& script) {
  script.commands += frame_commands(panel, placed, page) + heading_commands(panel, placed) +
                     annotation_commands(panel, placed);
  std::vector<std::string> plots;
  const auto add = [&](const Block& block, const std::string& shape, const std::string& style) {
    plots.push_back(fmt::format("'/dev/fd/{}' binary record={} skip={} format='%3float64' using {}",
                                data_descriptor, shape, script.data.size() * sizeof(block[0]),
                                style));
    script.data.insert(script.data.end(), block.begin(), block.end());
  };
  const auto add_line = [&](const Series& series, const std::string& style) {
    const Block block = visible_points(series, placed);
    if (!block.empty()) add(block, std::to_string(block.size()), "1:2 " + style);
  };
  if (panel.image) {
    add(pixels(*panel.image, placed.colour),
        fmt::format("({},{})", panel.image->nx, panel.image->ny), "1:2:3 with image notitle");
  }
  for (const Circle& circle : panel.circles) {
    add_line(outline(circle), fmt::format("with lines linewidth 1.2 linecolor rgb '{}' notitle",
                                          panel.image ? "white" : "black"));
  }
  for (std::size_t i = 0; i < panel.series.size(); ++i) {
    const Series& series = panel.series[i];
    if (panel.image && series.style == Style::points) {
      // A dark rim, since sinks sit where the map is brightest.
      add_line(series, "with points pointtype 7 pointsize 0.75 linecolor rgb 'black' notitle");
    }
    add_line(series, series_style(series, i, panel.image.has_value()));
  }
  if (plots.empty()) {
    script.commands += "set label 'no data' at graph 0.5,0.5 center\n";
    plots.emplace_back("NaN notitle");
  }
  script.commands +=
      fmt::format("plot {}\nunset label\nunset arrow\nunset object\n", join(plots, ", "));
}

/// The residuals, as a panel of their own under the frame of `above`.
void add_strip(const Panel& above, PanelLayout placed, const Layout& page, Script& script) {
  Panel strip{.x = above.x,
              .y = above.residuals.y,
              .series = above.residuals.series,
              .markers = above.markers,
              .bands = above.bands};
  for (Series& series : strip.series) series.label.clear();
  placed.y = placed.residuals;
  placed.bottom -= strip_gap + placed.strip_height;
  placed.height = placed.strip_height;
  placed.labels_y = placed.is_strip = true;
  placed.captions = false;
  placed.letter.clear();
  placed.bar_height = 0;
  if (const double zero = placed.y.fraction(0); zero > 0 && zero < 1) {
    script.commands +=
        fmt::format("set arrow from graph 0,{0} to graph 1,{0} nohead back linecolor rgb 'black'\n",
                    real(zero));
  }
  add_panel(strip, placed, page, script);
}

}  // namespace

Script script(const Figure& figure, const Layout& layout, Format format) {
  Script script{preamble(figure, layout, format), {}};
  for (std::size_t i = 0; i < figure.panels.size(); ++i) {
    PanelLayout placed = layout.panels[i];
    if (placed.strip_height > 0) placed.labels_x = false;
    add_panel(figure.panels[i], placed, layout, script);
    if (placed.strip_height > 0) add_strip(figure.panels[i], layout.panels[i], layout, script);
  }
  script.commands += "unset multiplot\nunset output\n";
  return script;
}

}  // namespace infall::verify::drawing
