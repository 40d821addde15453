#include "verify/gas/gas_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace infall::verify::reading {
namespace {

constexpr std::size_t max_times = 1000;

Vec3 vector_at(const GasRows& rows, gas::Column first, std::size_t row) {
  return {rows[first][row], rows[first + 1][row], rows[first + 2][row]};
}

/// The rows of one time.
class RowReader final : public GasReader {
 public:
  RowReader(const RowSource& source, double time, const GasRows& sample)
      : read_(source.read), contents_(source.contents) {
    contents_.time = time;
    contents_.has_particles = !sample[gas::smoothing_length].empty();
    contents_.has_magnetic_field = !sample[gas::bx].empty();
  }

  void add(std::size_t piece, const Cell& cell) {
    if (pieces_.empty() || pieces_.back().first != piece) pieces_.emplace_back(piece, no_box);
    // A kernel may be made up for it later.
    enclose(pieces_.back().second, cell.centre, std::max(cell.reach, usual_reach * cell.size));
    finest_ = std::min(finest_, cell.size);
  }

  const Contents& contents() const override { return contents_; }
  double finest_cell_size() const override { return finest_; }

  void for_each_cell(const std::optional<Box>& region,
                     const std::function<void(const Cell&)>& visit) const override {
    for (const auto& [piece, box] : pieces_) {
      if (region && !overlap(box, *region)) continue;
      const GasRows rows = read_(piece);
      for (std::size_t row = 0; row < rows[gas::time].size(); ++row) {
        if (rows[gas::time][row] == contents_.time) visit(cell_at(rows, row));
      }
    }
  }

 private:
  std::function<GasRows(std::size_t)> read_;
  Contents contents_;
  std::vector<std::pair<std::size_t, Box>> pieces_;  ///< that hold such rows, and where they lie
  double finest_ = std::numeric_limits<double>::infinity();
};

}  // namespace

Cell cell_at(const GasRows& rows, std::size_t row) {
  const auto value = [&](gas::Column column, double absent) {
    return rows[column].empty() ? absent : rows[column][row];
  };
  return {.centre = vector_at(rows, gas::x, row),
          .size = rows[gas::mass].empty()
                      ? 0
                      : std::cbrt(rows[gas::mass][row] / rows[gas::density][row]),
          .density = rows[gas::density][row],
          .velocity = vector_at(rows, gas::vx, row),
          .pressure = value(gas::pressure, missing),
          .potential = value(gas::potential, missing),
          .magnetic_field = {value(gas::bx, 0), value(gas::by, 0), value(gas::bz, 0)},
          .reach = 2 * value(gas::smoothing_length, 0)};
}

void require_sound_values(const RowSource& source, std::size_t piece, const GasRows& rows) {
  for (int column = 0; column < gas::column_count; ++column) {
    const bool is_positive =
        column == gas::mass || column == gas::density || column == gas::smoothing_length;
    const auto bad = std::ranges::find_if(rows[column], [&](double value) {
      return !std::isfinite(value) || (is_positive && value <= 0);
    });
    if (bad == rows[column].end()) continue;
    throw InputError(fmt::format(
        "{}: {} is {}, and must be {}.", source.place(piece, bad - rows[column].begin()),
        gas::names[column], std::isnan(*bad) ? "NaN" : fmt::format("{:g}", *bad),
        is_positive ? "positive and finite" : "finite"));
  }
}

void require_few_rows(const std::filesystem::path& path, std::size_t rows) {
  if (rows <= max_gas_rows) return;
  throw InputError(fmt::format("{} has more cells or particles than the limit of {} million.",
                               path.string(), max_gas_rows / 1'000'000));
}

void divide_datasets(RowSource& source, const std::filesystem::path& path, std::size_t rows,
                     const std::function<GasRows(std::size_t, std::size_t)>& read) {
  require_few_rows(path, rows);
  source.pieces = (rows + rows_per_piece - 1) / rows_per_piece;
  source.read = [=](std::size_t piece) {
    const std::size_t first = piece * rows_per_piece;
    return read(first, std::min(rows_per_piece, rows - first));
  };
  source.place = [=](std::size_t piece, std::size_t row) {
    return fmt::format("{}, index {}", path.string(), piece * rows_per_piece + row);
  };
}

std::vector<std::shared_ptr<const GasReader>> readers_of(const RowSource& source) {
  std::map<double, std::shared_ptr<RowReader>> by_time;
  for (std::size_t piece = 0; piece < source.pieces; ++piece) {
    const GasRows rows = source.read(piece);
    require_sound_values(source, piece, rows);
    for (std::size_t row = 0; row < rows[gas::time].size(); ++row) {
      auto& reader = by_time[rows[gas::time][row]];
      if (by_time.size() > max_times) {
        throw InputError(fmt::format(
            "{}: the file has more than {} different times; the rows of a snapshot must share one.",
            source.place(piece, row), max_times));
      }
      if (!reader) reader = std::make_shared<RowReader>(source, rows[gas::time][row], rows);
      reader->add(piece, cell_at(rows, row));
    }
  }
  std::vector<std::shared_ptr<const GasReader>> readers;
  readers.reserve(by_time.size());
  for (const auto& entry : by_time) readers.push_back(entry.second);
  // One file of a snapshot may hold only sinks.
  if (readers.empty() && source.files_in_snapshot > 0)
    readers.push_back(std::make_shared<RowReader>(source, source.contents.time, GasRows{}));
  return readers;
}

}  // namespace infall::verify::reading
