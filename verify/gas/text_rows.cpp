// Text is slow to read, and checks go through the gas several times. So a table is read once, in
// pieces, into a scratch file of numbers.
#include <fmt/core.h>

#include <algorithm>

#include "common/scratch_file.hpp"
#include "common/text_pieces.hpp"
#include "verify/gas/gas_columns.hpp"
#include "verify/tables/columns.hpp"
#include "verify/tables/ecsv.hpp"
#include "verify/tables/header.hpp"

namespace infall::verify::reading {
namespace {

class StoredTable {
 public:
  StoredTable(std::filesystem::path path, const GivenUnits& given, const GasUse& use)
      : path_(std::move(path)) {
    TableRules rules{gas_column_names,
                     use ? "names the columns x, y, z, density, vx, vy and vz"
                         : "names the columns time, x, y, z, mass, density, vx, vy and vz",
                     true};
    std::size_t rows = 0;
    read_text_pieces(path_, [&](std::string_view text) {
      const Table table = Table::parse(text, path_.string(), rules);
      // Unlike a history, a snapshot is of no use in part.
      if (!table.remarks().empty())
        throw InputError(table.remarks().front() + " Gas cannot be used without a row.");
      if (rules.missing_header.empty()) {
        read_header(table, text, given, use);
        rules.missing_header = find_header(text, rules).value_or(Lines{}).text;
      }
      require_few_rows(path_, rows += table.rows());
      store(table);
      rules.lines_before += std::ranges::count(text, '\n');
    });
  }

  std::size_t pieces() const { return pieces_.size(); }
  const std::string& units() const { return units_; }
  const BareColumns& bare() const { return columns_.bare(); }

  GasRows read(std::size_t piece) const {
    GasRows rows;
    std::size_t at = pieces_[piece].start;
    for (int c = 0; c < gas::column_count; ++c) {
      if (!columns_[c]) continue;
      rows[c] = numbers_.read(at, pieces_[piece].rows);
      at += pieces_[piece].rows;
    }
    return rows;
  }

  std::string place(std::size_t piece, std::size_t row) const {
    const Piece& of = pieces_[piece];
    return fmt::format("{}, line {:.0f}", path_.string(),
                       numbers_.read(of.start - of.rows + row, 1).front());
  }

 private:
  void read_header(const Table& table, std::string_view text, const GivenUnits& given,
                   const GasUse& use) {
    auto in_yaml = ecsv_units(text);
    const char* telling = table.has("mass") ? "mass" : "density";
    const Table::Column* sample = table.find(telling);
    // A comment below the header may be prose.
    const bool uses_row =
        !table.units_in_comment() ||
        (sample != nullptr && unit_value(sample->unit, gas_dimension_of(telling)));
    for (int c = 0; c < gas::column_count; ++c) {
      const Table::Column* column = table.find(gas::names[c]);
      if (column == nullptr) continue;
      std::string unit = in_yaml[column->label];
      if (unit.empty()) unit = unit_in_gas_label(column->label);
      if (unit.empty() && uses_row) unit = column->unit;
      columns_[c] = GasColumn{column->label, unit};
    }
    units_ = columns_.settle(table.header_place(), table.labels(), given, use);
  }

  /// The rows' line numbers, and then each column.
  void store(const Table& table) {
    std::vector<double> lines(table.rows());
    for (std::size_t row = 0; row < lines.size(); ++row)
      lines[row] = static_cast<double>(table.line(row));
    numbers_.append(lines);
    pieces_.push_back({numbers_.size(), table.rows()});
    for (int c = 0; c < gas::column_count; ++c) {
      if (const auto& column = columns_[c])
        numbers_.append(times(column->scale, table.column(gas::names[c])));
    }
  }

  struct Piece {
    std::size_t start, rows;
  };
  std::filesystem::path path_;
  GasColumns columns_;
  std::string units_;
  ScratchFile numbers_;
  std::vector<Piece> pieces_;
};

}  // namespace

RowSource open_text_rows(const std::filesystem::path& path, const GivenUnits& given,
                         const GasUse& use) {
  const auto table = std::make_shared<const StoredTable>(path, given, use);
  RowSource source{
      "Table", table->units(), table->pieces(),
      [table](std::size_t piece) { return table->read(piece); },
      [table](std::size_t piece, std::size_t row) { return table->place(piece, row); }};
  source.bare = table->bare();
  return source;
}

}  // namespace infall::verify::reading
