#include "verify/tables/foreign_history.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "common/constants.hpp"
#include "common/error.hpp"
#include "common/text.hpp"
#include "verify/tables/ramses.hpp"
#include "verify/tables/restarts.hpp"
#include "verify/tables/table.hpp"

namespace infall::verify {
namespace {

namespace fs = std::filesystem;
using reading::SinkFile;
using reading::SinkRow;
using reading::Timeline;

double start_of(const SinkFile& file) {
  const bool is_known = !file.rows.empty() && !std::isnan(file.rows.front().time);
  return is_known ? file.rows.front().time : std::numeric_limits<double>::infinity();
}

/// In order of their first times, each once.
std::vector<SinkFile> read_files(const std::vector<fs::path>& paths, const GivenUnits& units) {
  if (paths.empty()) throw InputError("No file of sinks is named.");
  std::vector<SinkFile> files;
  std::set<fs::path> seen;
  std::vector<fs::path> each;
  for (const fs::path& path : paths)
    std::ranges::copy(reading::ramses_outputs(path), std::back_inserter(each));
  std::size_t rows = 0;
  for (const fs::path& path : each) {
    std::error_code unresolved;
    if (const fs::path real = fs::canonical(path, unresolved);
        !unresolved && !seen.insert(real).second) {
      continue;
    }
    const SinkFile& file = files.emplace_back(reading::read_sink_file(path, units));
    if (file.format != files.front().format) {
      throw InputError(fmt::format("{} ({}) and {} ({}) differ in format; grade one run at a time.",
                                   files.front().path, files.front().format, file.path,
                                   file.format));
    }
    if (rows += file.rows.size(); rows > max_table_lines) {
      throw InputError(fmt::format("With {} there are more rows than the limit of {} million.",
                                   file.path, max_table_lines / 1'000'000));
    }
  }
  std::stable_sort(files.begin(), files.end(),
                   [](const SinkFile& a, const SinkFile& b) { return start_of(a) < start_of(b); });
  return files;
}

/// Files without ids that start at the same time are different sinks; a later one continues them,
/// in the order given.
void number_sinks(std::vector<SinkFile>& files) {
  std::int64_t id = 0;
  for (std::size_t i = 0; i < files.size(); ++i) {
    id = i > 0 && start_of(files[i]) == start_of(files[i - 1]) ? id + 1 : 1;
    if (files[i].has_ids || files.size() == 1) continue;
    for (SinkRow& row : files[i].rows) row.id = id;
    files[i].remarks.push_back(
        fmt::format("{} has no column id, and is taken for sink {}.", files[i].path, id));
  }
}

bool is_finite(const Vec3& v) { return std::isfinite(v.x + v.y + v.z); }

void add_track(std::int64_t id, const std::vector<Timeline::Entry>& entries,
               ForeignHistory& history) {
  // A table may hold zero until the sink forms. The last such row is when it did.
  auto entry = std::find_if(entries.begin(), entries.end(),
                            [](const Timeline::Entry& e) { return e.row->mass != 0; });
  if (entry == entries.end()) return;
  if (entry != entries.begin() && !history.has_positions) --entry;

  SinkTrack track;
  track.id = id;
  for (; entry != entries.end(); ++entry) {
    const SinkRow& row = *entry->row;
    if (!std::isfinite(row.time + row.mass) || row.mass < 0 ||
        (history.has_positions && !is_finite(row.position)) ||
        (history.has_velocities && !is_finite(row.velocity))) {
      if (history.fault.empty()) {
        history.fault =
            fmt::format("{}: sink {} has {}.", entry->file->place(row), id,
                        row.mass < 0 ? "a negative mass" : "a value that is not finite");
      }
      break;
    }
    track.time.push_back(row.time);
    track.mass.push_back(row.mass);
    track.position.push_back(row.position);
    track.velocity.push_back(row.velocity);
    track.spin.push_back(history.has_spins ? row.spin : Vec3{missing, missing, missing});
  }
  track.mdot.assign(track.time.size(), missing);
  if (!track.time.empty()) history.tracks.push_back(std::move(track));
}

std::vector<Note> notes_on(const std::vector<SinkFile>& files, const Timeline& timeline) {
  constexpr std::size_t max_remarks = 20;
  double rows = 0;
  std::vector<std::string> remarks;
  for (const SinkFile& file : files) {
    rows += static_cast<double>(file.rows.size());
    for (const std::string& remark : file.remarks) {
      if (remarks.size() > max_remarks) break;
      if (std::find(remarks.begin(), remarks.end(), remark) == remarks.end())
        remarks.push_back(remarks.size() < max_remarks ? remark : "There are more remarks.");
    }
  }
  std::vector<Note> notes{{"rows read", rows, missing,
                           fmt::format("{}, {} file{}: {}", files[0].format, files.size(),
                                       files.size() == 1 ? "" : "s", files[0].reading)}};
  if (timeline.replaced_rows() > 0) {
    notes.push_back(
        {"rows replaced by restarts", static_cast<double>(timeline.replaced_rows()), missing,
         fmt::format(
             "A time first repeats or goes back at {}.{}", timeline.first_restart(),
             files[0].has_ids ? "" : " If those are rows of another sink, add a column id.")});
  }
  for (const std::string& remark : remarks) notes.push_back({"remark", missing, missing, remark});
  return notes;
}

/// These show a wrong unit at a glance.
std::vector<Note> notes_on_end(const std::vector<SinkTrack>& tracks) {
  if (tracks.empty()) return {};
  double end = tracks.front().time.back(), mass = 0;
  for (const SinkTrack& track : tracks) end = std::max(end, track.time.back());
  for (const SinkTrack& track : tracks) mass = std::max(mass, track.mass.back());
  return {{"last time [yr]", end / constants::year},
          {"largest final mass [Msun]", mass / constants::solar_mass}};
}

}  // namespace

ForeignHistory read_foreign_history(const std::vector<fs::path>& paths, const GivenUnits& units) {
  std::vector<SinkFile> files = read_files(paths, units);
  for (const SinkFile& file : files) reading::refuse_unnamed_sinks(file);
  number_sinks(files);
  const Timeline timeline(files);

  ForeignHistory history;
  history.format = files.front().format;
  history.gravitational_constant = files.front().gravitational_constant;
  history.has_positions = history.has_velocities = history.has_spins = true;
  for (const SinkFile& file : files) {
    history.has_positions = history.has_positions && file.has_positions;
    history.has_velocities = history.has_velocities && file.has_velocities;
    history.has_spins = history.has_spins && file.has_spins;
  }
  for (const auto& [id, entries] : timeline.sinks()) add_track(id, entries, history);
  std::stable_sort(history.tracks.begin(), history.tracks.end(),
                   [](const SinkTrack& a, const SinkTrack& b) { return a.time[0] < b.time[0]; });
  history.notes = notes_on(files, timeline);
  for (const Note& note : notes_on_end(history.tracks)) history.notes.push_back(note);
  return history;
}

std::string to_csv(const ForeignHistory& history) {
  std::string text = fmt::format("time,id,mass{}{}{}\n", history.has_positions ? ",x,y,z" : "",
                                 history.has_velocities ? ",vx,vy,vz" : "",
                                 history.has_spins ? ",spin_x,spin_y,spin_z" : "");
  // Always with an exponent: readers take a long row of digits for an integer, or for text.
  const auto out = std::back_inserter(text);
  const auto add = [&](const Vec3& v) {
    fmt::format_to(out, ",{:.16e},{:.16e},{:.16e}", v.x, v.y, v.z);
  };
  for (const SinkTrack& track : history.tracks) {
    for (std::size_t row = 0; row < track.time.size(); ++row) {
      fmt::format_to(out, "{:.16e},{},{:.16e}", track.time[row], track.id, track.mass[row]);
      if (history.has_positions) add(track.position[row]);
      if (history.has_velocities) add(track.velocity[row]);
      if (history.has_spins) add(track.spin[row]);
      text += '\n';
    }
  }
  return text;
}

}  // namespace infall::verify
