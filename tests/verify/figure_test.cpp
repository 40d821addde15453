#include "verify/figures/figure.hpp"

#include <cmath>

#include "common/text.hpp"
#include "tests/common/test_support.hpp"
#include "verify/checks/check.hpp"
#include "verify/figures/description.hpp"
#include "verify/figures/figure_files.hpp"
#include "verify/figures/label.hpp"
#include "verify/figures/layout.hpp"
#include "verify/figures/residuals.hpp"

namespace infall::verify {
namespace {

namespace fs = std::filesystem;
using namespace test;
using testing::ElementsAre;
using testing::HasSubstr;

Figure curve(const std::string& text = "label") {
  return {.title = text,
          .panels = {{.title = text,
                      .x = {.label = text},
                      .y = {.label = "ρ_{0}", .log = true},
                      .series = {{text, {1, 2, 3, 4}, {0.5, 100, -1, missing}}},
                      .markers = {{1.5, text}},
                      .bands = {{1.2, 9, text}}}}};
}

std::vector<std::string> tick_labels(const drawing::Scale& scale) {
  std::vector<std::string> labels;
  for (const auto& tick : scale.ticks()) {
    if (!tick.label.empty()) labels.push_back(tick.label);
  }
  return labels;
}

TEST(Figure, TicksSuitTheRange) {
  EXPECT_THAT(tick_labels({-1, 1, false}), ElementsAre("−1.0", "−0.5", "0.0", "0.5", "1.0"));
  EXPECT_THAT(tick_labels({0, 5e16, false}), testing::Contains("3×10^{16}"));
  EXPECT_THAT(tick_labels({1, 1 + 4e-9, false}), testing::Contains("1.000000002"));
  EXPECT_THAT(tick_labels({1e-19, 2e-17, true}), ElementsAre("10^{−19}", "10^{−18}", "10^{−17}"));
  EXPECT_THAT(tick_labels({0.3, 6, true}), ElementsAre("0.5", "1", "2", "5"));
}

TEST(Figure, LayoutKeepsAspectAndAvoidsTheData) {
  const Panel falling{.x = {.min = 0, .max = 4},
                      .y = {.min = 0, .max = 3},
                      .series = {{"a", {0, 4, 4}, {3, 2.9, 0}}},
                      .equal_aspect = true};
  const auto placed = drawing::lay_out({.panels = {falling}}).panels[0];
  EXPECT_DOUBLE_EQ(placed.width / placed.height, 4.0 / 3);
  EXPECT_EQ(placed.legend, Legend::bottom_left);

  const Panel crossed{.series = {{"a", {0, 1, 1, 0}, {0, 1, 0, 1}}}};
  EXPECT_LT(drawing::lay_out({.panels = {crossed}}).panels[0].y.fraction(1), 0.85);
}

TEST(Figure, WritesBothPicturesAndTheData) {
  const ScratchFolder folder;
  Figure figure = curve("a \"b\", c");
  figure.panels.push_back({.image = Image{2, 2, 0, 2, 0, 4, {1, 10, 0, missing}},
                           .colour_bar = {.label = "column", .log = true},
                           .circles = {{1, 1, 0.5}}});
  figure.panels.push_back({.y = {.log = true}, .series = {{"nothing to show", {1}, {0}}}});
  figure.panels.push_back({.series = {{"one point", {0}, {3}, Style::points}}});
  ASSERT_EQ(save(figure, folder / "it's new", "f"), std::nullopt);
  EXPECT_TRUE(folder.read("it's new/f.png").starts_with("\x89PNG"));
  expect_mentions(folder.read("it's new/f.svg"), {"ρ", "column", "<image", "no data", "one point"});
  expect_mentions(folder.read("it's new/f.csv"),
                  {"panel,series,x,y,value\n1,\"a \"\"b\"\", c\",1,0.5,\n", "2,image,1.5,1,10\n"});
}

/// A density over its reference with their residuals, the same again below, and a map beside both.
Figure of_every_kind() {
  Panel profile{.x = {.label = "Radius [AU]", .log = true},
                .y = {.label = "Density [g cm^{-3}]", .log = true, .max = 200},
                .series = {{"a, \"b\"", {1, 10, 100}, {101, 9.8, missing}, Style::points, 8},
                           {"", {1, 100}, {100, 1}, Style::dashed, colour::black, "Exact"}},
                .markers = {{2, "r_{acc}"}},
                .bands = {{3, 30, "checked"}}};
  add_residuals(profile);
  const Panel map{.title = "Map",
                  .series = {{.x = {1}, .y = {2}, .name = "image"}, {.name = "empty"}},
                  .legend = Legend::bottom_left,
                  .equal_aspect = true,
                  .image = Image{2, 2, 0, 2, 0, 4, {1, 10, 0.1, missing}},
                  .colour_bar = {.label = "Σ", .log = true},
                  .circles = {{1, 1, 0.5}}};
  return {"Everything", 2, {profile, map, profile}, {.width_cm = 17, .colour_map = "magma"}};
}

TEST(Figure, ResidualsFollowTheAxesAndKeepToTheReference) {
  // The reference is a power law, which is straight only on these axes.
  const Series relative = of_every_kind().panels[0].residuals.series.at(0);
  EXPECT_NEAR(relative.y.at(0), 1, 1e-12);
  EXPECT_NEAR(relative.y.at(1), -2, 1e-12);
  EXPECT_EQ(relative.colour, 8);

  Panel wave{
      .series = {{"found", {-1, 0, 1, 2, 3}, {9, -1.5, 0.25, 2, 9}}, {"exact", {0, 2}, {-2, 2}}}};
  Panel window = wave;
  add_residuals(wave, {Residual::percent_of_peak});
  EXPECT_THAT(wave.residuals.series.at(0).y, ElementsAre(25, 12.5, 0));
  add_residuals(window, {.from = 0.5});
  EXPECT_THAT(window.residuals.series.at(0).x, ElementsAre(2));
}

TEST(Figure, NeighboursShareAnAxisUnlessThatSqueezesOne) {
  const auto until = [](double end) {
    return Panel{.x = {.label = "t"}, .series = {{"a", {0, end}, {0, 1}}}};
  };
  Figure figure{.panels = {until(8), until(10), until(1)}};
  const auto placed = drawing::lay_out(figure).panels;
  EXPECT_EQ(placed[0].x.max, placed[1].x.max);
  EXPECT_GT(placed[0].x.max, 10);
  EXPECT_FALSE(placed[0].labels_x);
  EXPECT_TRUE(placed[1].labels_x);
  EXPECT_LT(placed[2].x.max, 2);
  EXPECT_EQ(placed[2].letter, "c");
  figure.appearance = {.panel_letters = false, .shared_axes = false};
  const auto alone = drawing::lay_out(figure).panels[0];
  EXPECT_TRUE(alone.labels_x && alone.x.max < 9 && alone.letter.empty());
}

TEST(Figure, TakesTheSizeThatIsAskedForAndShrinksItsTypeOnlyIfItMust) {
  Figure figure = of_every_kind();
  figure.appearance.height_cm = 15;
  const drawing::Layout page = drawing::lay_out(figure);
  EXPECT_NEAR(page.in_cm(page.width), 17, 0.02);
  EXPECT_NEAR(page.in_cm(page.height), 15, 0.02);
  EXPECT_DOUBLE_EQ(page.font_points(), 7.5);
  const drawing::PanelLayout &above = page.panels[0], &below = page.panels[2];
  EXPECT_GT(above.bottom - above.strip_height - drawing::strip_gap, below.bottom + below.height);
  EXPECT_GT(below.bottom - below.strip_height - drawing::strip_gap, 0);

  figure.appearance.width_cm = 8;
  const drawing::Layout column = drawing::lay_out(figure);
  EXPECT_NEAR(column.in_cm(column.width), 8, 0.02);
  EXPECT_LT(column.font_points(), 7.5);
  figure.appearance.width_cm = 2;
  EXPECT_THROW(drawing::lay_out(figure), RunError);
}

TEST(Figure, ItsFilesGiveItBackWhole) {
  const ScratchFolder folder;
  const std::vector formats{drawing::Format::svg};
  ASSERT_EQ(save(of_every_kind(), folder / "a", "f", formats), std::nullopt);
  ASSERT_EQ(save(read_figure(folder / "a/f.json"), folder / "b", "f", formats), std::nullopt);
  for (const std::string end : {"csv", "json", "svg"})
    EXPECT_EQ(folder.read("a/f." + end), folder.read("b/f." + end)) << end;
  expect_mentions(folder.read("a/f.json"), {R"("quantity": "Density")", R"("unit": "g cm^{-3}")"});
  expect_mentions(folder.read("a/f.csv"), {"\n1,\"Exact\",", "\n2,\"image (2)\",", "\n5,\"a, "});
  expect_mentions(folder.read("a/f.svg"), {"(b) Map", "Error [%]"});
}

TEST(Figure, AnEditedDescriptionOrTableIsKept) {
  const ScratchFolder folder;
  for (const std::string name : {"f.json", "f.csv"}) {
    ASSERT_EQ(save(curve(), folder.path(), "f", {drawing::Format::svg}), std::nullopt);
    const std::string edited = replace_all(folder.read(name), "label", "mine");
    folder.write(name, edited);
    for (int again = 0; again < 2; ++again)
      expect_mentions(save(curve(), folder.path(), "f", {drawing::Format::svg}).value_or(""),
                      {name, "kept"});
    remove_figures(folder.path());
    EXPECT_EQ(folder.read(name), edited);
    fs::remove(folder / name);
    EXPECT_TRUE(fs::is_empty(folder.path()));
  }
}

TEST(Figure, ItsScriptSuitsGnuplot5And6) {
  EXPECT_EQ(drawing::quoted_label("0.5 a1"), R"("0\056\065 a1")");
  const Figure figure = of_every_kind();
  EXPECT_THAT(drawing::script(figure, drawing::lay_out(figure), drawing::Format::svg).commands,
              testing::Not(HasSubstr("'-'")));
}

TEST(Figure, TextStaysText) {
  const ScratchFolder folder;
  const std::string touch = "touch " + (folder / "ran").string();
  for (const std::string& text :
       {"`" + touch + "`", "\"; system('" + touch + "'); #", "'; system(\"" + touch + "\"); #",
        "a\n!" + touch + "\n", std::string("<b>&#x3c; @x ~a x_1 ^{ {/Symbol %s \\"),
        std::string("_{/Symbol <b>} &lt; \\074b> caf\xE9")}) {
    ASSERT_EQ(save(curve(text), folder.path(), "f"), std::nullopt) << text;
    EXPECT_FALSE(fs::exists(folder / "ran")) << text;
    const std::string svg = folder.read("f.svg");
    for (const char* markup : {"<b>", "&#x3c;", "\"Symbol", "\xE9"}) {
      EXPECT_EQ(svg.find(markup), std::string::npos) << text << " gave " << markup;
    }
  }
  ASSERT_EQ(save(curve("run_1 (50%)2"), folder.path(), "f"), std::nullopt);
  EXPECT_THAT(folder.read("f.svg"), HasSubstr("run_1 (50%)2"));
}

TEST(Figure, ThinsALongSeriesInThePictureOnly) {
  const ScratchFolder folder;
  Series series;
  for (int i = 0; i < 100000; ++i) {
    series.x.push_back(i);
    series.y.push_back(std::sqrt(i));
  }
  ASSERT_EQ(save({.panels = {{.series = {series}}}}, folder.path(), "f"), std::nullopt);
  EXPECT_LT(fs::file_size(folder / "f.svg"), 100000U);
  EXPECT_EQ(split(trim(folder.read("f.csv")), '\n').size(), 100001U);
}

/// The message from saving with `program` as the only gnuplot, or with none if it is empty.
std::string save_with_gnuplot(const ScratchFolder& folder, const std::string& program) {
  if (!program.empty()) {
    fs::permissions(folder.write("gnuplot", "#!/bin/sh\n" + program), fs::perms::owner_all);
  }
  const char* path = std::getenv("PATH");
  const std::string old_path = path != nullptr ? path : "";
  setenv("PATH", folder.path().c_str(), 1);
  const auto message = save(curve(), folder.path(), "f");
  setenv("PATH", old_path.c_str(), 1);
  return message.value_or("");
}

TEST(Figure, AMissingOrBrokenGnuplotCostsOnlyThePictures) {
  const ScratchFolder folder;
  ASSERT_EQ(save(curve(), folder.path(), "f"), std::nullopt);
  expect_mentions(save_with_gnuplot(folder, ""), {"not installed", "f.csv"});
  expect_mentions(save_with_gnuplot(folder, "echo no cairo >&2; exit 1"), {"failed", "no cairo"});
  expect_mentions(save_with_gnuplot(folder, "echo half"), {"no whole picture"});
  EXPECT_FALSE(fs::exists(folder / "f.png"));
  EXPECT_THAT(folder.read("f.csv"), HasSubstr("1,0.5"));
}

TEST(Figure, APictureThatCameOutWrongIsNoticed) {
  const ScratchFolder folder;
  const char* path = std::getenv("PATH");
  const std::string gnuplot = "PATH='" + std::string(path != nullptr ? path : "") + "' gnuplot -e ";
  const auto page = [&](const std::string& colour) {
    return gnuplot + "\"set terminal pngcairo background '" + colour +
           "'; unset border; unset tics; plot [0:1][0:1] 2 notitle\"";
  };
  expect_mentions(save_with_gnuplot(folder, page("black")), {"not on white", "f.csv"});
  expect_mentions(save_with_gnuplot(folder, page("white")), {"is blank"});
  EXPECT_FALSE(fs::exists(folder / "f.png"));
}

TEST(Figure, FaultsComeBackAsMessages) {
  const ScratchFolder folder;
  const auto message = [&](const Panel& panel) {
    return save({.panels = {panel}}, folder.path(), "f").value_or("");
  };
  expect_mentions(message({.series = {{"uneven", {1, 2}, {1}}}}), {"uneven"});
  expect_mentions(message({.x = {.label = "radius", .log = true, .min = 0}}), {"radius"});
  expect_mentions(message({.image = Image{.nx = 3, .ny = 3}}), {"image"});
  expect_mentions(save(curve(), folder.write("file", "") / "below", "f").value_or(""),
                  {"Cannot write"});
}

}  // namespace
}  // namespace infall::verify
