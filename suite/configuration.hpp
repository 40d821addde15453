// A run's parameters from all their sources: which value wins, which follow from others, and what
// the user should be told about them.
#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "suite/presets.hpp"
#include "suite/saved_config.hpp"

namespace infall::cli {

/// Where a user's parameters come from. Any may be empty.
struct ParameterSources {
  std::string config, case_name, preset;
  std::vector<std::string> assignments;
};

class Configuration {
 public:
  /// Reads the keys of a case from the parameters.
  using Declare = std::function<void(Parameters&, const std::string& case_name)>;

  /// For a new run. Of a saved file's values, those in `held` never follow the others, and those in
  /// the table `ignored` count only if they are the user's.
  static Configuration fresh(const Problem& problem, const ParameterSources& sources,
                             const std::set<std::string>& held = {},
                             const std::string& ignored = "");
  /// For a run that continues or accompanies the one whose saved text is `stored`. It keeps every
  /// value of that run which `sources` do not change.
  static Configuration continuing(const Problem& problem, const ParameterSources& sources,
                                  const std::string& stored);

  /// Calls `declare` on the parameters, and for a file of version 0.1 on a copy too. The warnings
  /// are there even if it throws.
  void resolve(const Declare& declare);

  const Parameters& parameters() const { return parameters_; }
  const Selection& selection() const { return selection_; }
  bool is_continued() const { return is_continued_; }
  /// What the user set, in a file or on the command line, without what a saved file only repeats.
  Settings users_settings() const;
  /// For config.toml.
  std::string to_toml() const;
  std::vector<std::string> warnings() const;
  /// Those of the warnings that may explain why the input cannot be used.
  std::vector<std::string> likely_slips() const;

 private:
  Configuration(const Problem& problem, const ParameterSources& sources);

  /// With these values in place of the file's, and none of the preset's for the keys `bare`.
  Parameters loaded(const Settings& file, const std::set<std::string>& bare) const;
  bool repeats_saved_run() const;
  void release_derived_values(const std::set<std::string>& held);
  void warn_if_file_hides_preset(const Selection& saved);
  void review_unmarked_file(const Declare& declare);

  const Problem* problem_;
  std::string file_name_, file_text_;
  Settings file_, command_line_, preset_;
  Selection selection_;
  Parameters parameters_;
  /// Of the values that come from a saved file or a stored run.
  Origins saved_;
  bool is_unmarked_ = false;  ///< that file or run is saved in full, but does not tell its origins
  bool is_continued_ = false;
  std::vector<std::string> warnings_;
};

}  // namespace infall::cli
