// A run's parameters. Reading a key is its one declaration, so a default may be computed from keys
// read earlier; --help, --print-config and the manual all come from what has been read.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "common/error.hpp"
#include "common/range.hpp"
#include "common/setting.hpp"
#include "common/units.hpp"
#include "common/vec3.hpp"

namespace infall {

/// Bad input throws an InputError that names the key, the value, its origin and what is allowed.
class Parameters {
 public:
  // Sources, from the weakest to the strongest: suggest, load_text, load_file, set. That order
  // holds whatever the order of the calls; between two of a kind, the later wins. Changing a key
  // that has been read is a bug in the caller and throws std::logic_error.

  /// Replaces the fallback of a key that is read later. If it is never read, nothing happens.
  void suggest(const std::string& key, double value);
  void suggest(const std::string& key, int value);
  void suggest(const std::string& key, std::int64_t value);
  void suggest(const std::string& key, bool value);
  /// A choice, or a quantity with its unit: "1.1 tff".
  void suggest(const std::string& key, const std::string& value);
  void suggest(const std::string& key, const char* value) { suggest(key, std::string(value)); }
  void suggest(const std::string& key, const Vec3& value);
  void suggest(const std::string& key, const std::vector<double>& value);

  /// With a dotted `table_path`, loads only what is below that table, and nothing if it is absent.
  void load_text(std::string_view toml_text, const std::string& origin_name,
                 std::string_view table_path = "");
  /// A TOML file of at most 1 MiB.
  void load_file(const std::filesystem::path& path);
  /// "KEY=VALUE", where the value is TOML or bare text: problem.radius=39 AU.
  void set(std::string_view assignment);

  /// Whether load_text, load_file or set gave this key.
  bool given(const std::string& key) const;
  /// The names of the tables directly below `table_path`, in the order of the text.
  static std::vector<std::string> tables_in(std::string_view toml_text,
                                            std::string_view table_path = "");

  /// For keys read from now on.
  void define_unit(const std::string& name, Dimension dimension, double cgs_value);

  // Declarations. Values are cgs. A fallback must be in range too, or to_toml() could not be read
  // back. A second read of a key gives the first one's value.

  double number(const std::string& key, Dimension dimension, double fallback, Range range,
                std::string_view help);
  std::int64_t integer(const std::string& key, std::int64_t fallback, Range range,
                       std::string_view help);
  bool flag(const std::string& key, bool fallback, std::string_view help);
  /// Letter case does not matter; the result is spelt as in `options`.
  std::string choice(const std::string& key, const std::string& fallback,
                     const std::vector<std::string>& options, std::string_view help);
  /// `range` applies to each component, and likewise in list().
  Vec3 vector(const std::string& key, Dimension dimension, Vec3 fallback, Range range,
              std::string_view help);
  std::vector<double> list(const std::string& key, Dimension dimension,
                           const std::vector<double>& fallback, Range range, std::string_view help);

  /// Call after the last declaration. Throws if a given key was never read.
  void reject_unknown() const;

  /// Every declared key with its value, as commented TOML that reads back to the same bits.
  std::string to_toml() const;
  std::string help() const;
  std::string to_markdown() const;
  /// Each declared key's value as to_toml() writes it. Equal values have equal text.
  std::map<std::string, std::string> resolved() const;

  // For a config.toml that to_toml() wrote, read without its declarations. They throw if the key
  // is absent.

  double stored_number(const std::string& key) const;
  Vec3 stored_vector(const std::string& key) const;
  std::vector<double> stored_list(const std::string& key) const;
  std::string stored_text(const std::string& key) const;
  bool stored_flag(const std::string& key) const;

 private:
  enum class Layer { suggestion, text, file, command_line };
  struct Input {
    Setting setting;
    Layer layer;
  };
  struct Declaration {
    std::string key, help;
    std::string allowed;  ///< As in "a length above 0 cm".
    Setting value;        ///< In cgs, in its one canonical spelling.
    bool is_word = false;

    std::string toml_value() const;
  };

  void add(const Settings& settings, Layer layer);
  const Declaration* find(const std::string& key) const;
  const Setting* lookup(const std::string& key) const;
  const Setting& stored(const std::string& key) const;
  template <class Convert>
  auto declare(Declaration declaration, const Convert& convert);
  std::string nearest_key(const std::string& key) const;

  Units units_;
  std::map<std::string, Input> inputs_;
  std::vector<Declaration> declarations_;  ///< In the order of reading.
};

}  // namespace infall
