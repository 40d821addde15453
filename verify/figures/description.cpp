#include "verify/figures/description.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "common/checksum.hpp"
#include "common/error.hpp"
#include "common/files.hpp"
#include "common/text.hpp"
#include "common/text_file.hpp"
#include "verify/checks/check.hpp"
#include "verify/figures/palette.hpp"

namespace infall::verify {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;
using namespace drawing;

constexpr const char* format_name = "infall-figure";
constexpr int format_version = 1;
constexpr std::array style_names{"line", "dashed", "points"};
constexpr std::array legend_names{"automatic", "top_left", "top_right", "bottom_left",
                                  "bottom_right"};

// Each plain struct's keys are listed once, for writing and reading alike.

void fields(Axis& axis, const auto& visit) {
  visit("label", axis.label);
  visit("log", axis.log);
  visit("min", axis.min);
  visit("max", axis.max);
}

void fields(Marker& marker, const auto& visit) {
  visit("x", marker.x);
  visit("label", marker.label);
}

void fields(Band& band, const auto& visit) {
  visit("from", band.from);
  visit("to", band.to);
  visit("label", band.label);
}

void fields(Circle& circle, const auto& visit) {
  visit("x", circle.x);
  visit("y", circle.y);
  visit("radius", circle.radius);
}

void fields(Image& image, const auto& visit) {
  visit("nx", image.nx);
  visit("ny", image.ny);
  visit("x_min", image.x_min);
  visit("x_max", image.x_max);
  visit("y_min", image.y_min);
  visit("y_max", image.y_max);
}

void fields(Appearance& appearance, const auto& visit) {
  visit("width_cm", appearance.width_cm);
  visit("height_cm", appearance.height_cm);
  visit("font_points", appearance.font_points);
  visit("titles", appearance.titles);
  visit("panel_letters", appearance.panel_letters);
  visit("residuals", appearance.residuals);
  visit("shared_axes", appearance.shared_axes);
  visit("colour_map", appearance.colour_map);
}

// Writing

template <class T>
Json value_of(const T& value) {
  return value;
}
template <class T>
Json value_of(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json object_of(auto item) {
  Json object = Json::object();
  fields(item, [&](const char* key, const auto& value) { object[key] = value_of(value); });
  return object;
}

Json list_of(const auto& items) {
  Json list = Json::array();
  for (const auto& item : items) list.push_back(object_of(item));
  return list;
}

Json axis_of(const Axis& axis, const Scale& scale) {
  std::string quantity = axis.label, unit;
  const std::size_t open = quantity.rfind(" ["), close = quantity.find(']', open);
  if (close != std::string::npos) {
    unit = quantity.substr(open + 2, close - open - 2);
    quantity.erase(open, close + 1 - open);
  }
  Json object = object_of(axis);
  object["quantity"] = quantity;
  object["unit"] = unit;
  object["range"] = {scale.min, scale.max};
  return object;
}

Json curves_of(const std::vector<Series>& all, const std::vector<FigureTable::Rows>& rows,
               bool over_image) {
  Json list = Json::array();
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Pen pen = pen_of(all[i].colour, i, over_image);
    list.push_back({{"name", rows[i].name},
                    {"label", all[i].label},
                    {"style", style_names[static_cast<int>(all[i].style)]},
                    {"colour", pen.rgb},
                    {"symbol", pen.symbol},
                    {"first_row", rows[i].first},
                    {"rows", rows[i].count}});
  }
  return list;
}

Json panel_of(const Panel& panel, std::size_t index, const Layout& layout,
              const FigureTable::OfPanel& rows) {
  const PanelLayout& placed = layout.panels[index];
  const auto number = [&](std::size_t first) { return first == index ? Json() : Json(first + 1); };
  Json image, residuals;
  if (panel.image) {
    image = {
        {"name", rows.image.name}, {"first_row", rows.image.first}, {"rows", rows.image.count}};
    image.update(object_of(*panel.image));
    image["colour_bar"] = axis_of(panel.colour_bar, placed.colour);
  }
  if (!rows.residuals.empty()) {
    residuals = {{"panel", rows.residuals_number},
                 {"y", axis_of(panel.residuals.y, placed.residuals)},
                 {"curves", curves_of(panel.residuals.series, rows.residuals, false)}};
  }
  return {{"panel", index + 1},
          {"row", index / layout.columns},
          {"column", index % layout.columns},
          {"letter", placed.letter},
          {"title", panel.title},
          {"x", axis_of(panel.x, placed.x)},
          {"y", axis_of(panel.y, placed.y)},
          {"shares_x_with", number(placed.x_group)},
          {"shares_y_with", number(placed.y_group)},
          {"equal_aspect", panel.equal_aspect},
          {"legend", legend_names[static_cast<int>(panel.legend)]},
          {"legend_corner", legend_names[static_cast<int>(placed.legend)]},
          {"curves", curves_of(panel.series, rows.series, panel.image.has_value())},
          {"markers", list_of(panel.markers)},
          {"bands", list_of(panel.bands)},
          {"circles", list_of(panel.circles)},
          {"image", image},
          {"residuals", residuals}};
}

// Reading

template <class T>
void take(const Json& json, T& value) {
  value = json.get<T>();
}
/// JSON has null for a number that is not finite.
void take(const Json& json, double& value) {
  value = json.is_null() ? missing : json.get<double>();
}
void take(const Json& json, std::optional<double>& value) {
  if (!json.is_null()) value = json.get<double>();
}

/// What nlohmann::json says, without its number for the error.
std::string_view cause(const Json::exception& error) {
  const std::string_view text = error.what();
  return text.substr(text.find("] ") + 2);
}

template <class T>
T member(const Json& object, const char* key) {
  T value{};
  try {
    take(object.at(key), value);
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("\"{}\": {}", key, cause(error)));
  }
  return value;
}

template <class T>
T read_object(const Json& object) {
  T item;
  fields(item,
         [&]<class Value>(const char* key, Value& value) { value = member<Value>(object, key); });
  return item;
}

template <class T>
std::vector<T> read_list(const Json& list) {
  std::vector<T> items;
  for (const Json& object : list) items.push_back(read_object<T>(object));
  return items;
}

template <class Enum>
Enum read_choice(const Json& object, const char* key, const auto& names) {
  const auto word = member<std::string>(object, key);
  const auto found = std::find(names.begin(), names.end(), word);
  if (found != names.end()) return static_cast<Enum>(found - names.begin());
  throw InputError(fmt::format("the {} \"{}\" is none of {}", key, excerpt(word),
                               join({names.begin(), names.end()}, ", ")));
}

FigureColumns columns_of(const Json& panel, const Json& item, const FigureData& data) {
  const std::pair key{member<int>(panel, "panel"), member<std::string>(item, "name")};
  if (const auto found = data.find(key); found != data.end()) return found->second;
  if (member<std::size_t>(item, "rows") == 0) return {};
  throw InputError(
      fmt::format("the CSV file has no series \"{}\" in panel {}", excerpt(key.second), key.first));
}

std::vector<Series> read_curves(const Json& panel, const FigureData& data, bool over_image) {
  std::vector<Series> all;
  for (const Json& curve : panel.at("curves")) {
    FigureColumns columns = columns_of(panel, curve, data);
    all.push_back({member<std::string>(curve, "label"), std::move(columns.x), std::move(columns.y),
                   read_choice<Style>(curve, "style", style_names),
                   colour_of(member<std::string>(curve, "colour"),
                             member<std::string>(curve, "symbol"), all.size(), over_image),
                   member<std::string>(curve, "name")});
  }
  return all;
}

Panel read_panel(const Json& object, const FigureData& data) {
  const Json &image = object.at("image"), &residuals = object.at("residuals");
  Panel panel;
  panel.title = member<std::string>(object, "title");
  panel.x = read_object<Axis>(object.at("x"));
  panel.y = read_object<Axis>(object.at("y"));
  panel.series = read_curves(object, data, !image.is_null());
  panel.markers = read_list<Marker>(object.at("markers"));
  panel.bands = read_list<Band>(object.at("bands"));
  panel.circles = read_list<Circle>(object.at("circles"));
  panel.legend = read_choice<Legend>(object, "legend", legend_names);
  panel.equal_aspect = member<bool>(object, "equal_aspect");
  if (!image.is_null()) {
    panel.image = read_object<Image>(image);
    panel.image->values = columns_of(object, image, data).value;
    panel.colour_bar = read_object<Axis>(image.at("colour_bar"));
  }
  if (!residuals.is_null()) {
    panel.residuals.y = read_object<Axis>(residuals.at("y"));
    panel.residuals.series = read_curves(residuals, data, false);
  }
  return panel;
}

}  // namespace

std::string describe(const Figure& figure, const Layout& layout, const FigureTable& table,
                     const std::string& name) {
  Json panels = Json::array();
  for (std::size_t i = 0; i < figure.panels.size(); ++i)
    panels.push_back(panel_of(figure.panels[i], i, layout, table.panels[i]));
  const Json whole{{"format", format_name},
                   {"format_version", format_version},
                   {"data", name + ".csv"},
                   {"data_checksum", checksum_text(table.text)},
                   {"title", figure.title},
                   {"rows", (figure.panels.size() + layout.columns - 1) / layout.columns},
                   {"columns", layout.columns},
                   {"size_cm", {layout.in_cm(layout.width), layout.in_cm(layout.height)}},
                   {"appearance", object_of(figure.appearance)},
                   {"shared_colour_bar", layout.like_maps},
                   {"panels", panels}};
  return whole.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

bool is_figure_description(const fs::path& file) {
  return file.extension() == ".json" &&
         first_bytes(file, 4096).find(fmt::format("\"{}\"", format_name)) != std::string::npos;
}

Figure read_figure(const fs::path& description) {
  const std::string text = read_text_file(description);
  try {
    const Json whole = Json::parse(text);
    if (!whole.contains("format") || whole["format"] != format_name)
      throw InputError("it does not describe a figure");
    if (const int version = member<int>(whole, "format_version"); version > format_version) {
      throw InputError(fmt::format("it has format version {}, and this Infall reads up to {}",
                                   version, format_version));
    }
    const FigureData data = read_figure_data(fs::path(description).replace_extension(".csv"));
    Figure figure;
    figure.title = member<std::string>(whole, "title");
    figure.columns = member<int>(whole, "columns");
    figure.appearance = read_object<Appearance>(whole.at("appearance"));
    for (const Json& panel : whole.at("panels")) figure.panels.push_back(read_panel(panel, data));
    return figure;
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("{}: {}", description.string(), cause(error)));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", description.string(), error.what()));
  }
}

}  // namespace infall::verify
