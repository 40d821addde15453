// The columns of a table or an HDF5 file of gas: which it must have, and their units.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "verify/gas/gas_rows.hpp"

namespace infall::verify::reading {

/// Of a code's units in cgs, with 1 for each that is not given.
struct CodeUnits {
  explicit CodeUnits(const GivenUnits& given)
      : length(given.length.value_or(1)),
        mass(given.mass.value_or(1)),
        time(given.time.value_or(1)) {}

  double length, mass, time;

  /// A field is in gauss whatever they are, since codes differ on where its 4π goes.
  double of(gas::Column column) const;
  /// For the user.
  std::string text() const;
};

struct GasColumn {
  std::string label;  ///< as the file has it
  std::string unit;   ///< likewise; empty if it states none
  double scale = 1;   ///< to cgs
};

class GasColumns {
 public:
  std::optional<GasColumn>& operator[](int column) { return columns_[column]; }
  const std::optional<GasColumn>& operator[](int column) const { return columns_[column]; }

  /// Sets the scales, and says what they are. Throws InputError, beginning with `place`, for a
  /// missing column or an unknown unit. `labels` are all that the file has.
  std::string settle(const std::string& place, const std::vector<std::string>& labels,
                     const GivenUnits& given, const GasUse& use);
  /// As settle() has found them.
  const BareColumns& bare() const { return bare_; }

 private:
  std::array<std::optional<GasColumn>, gas::column_count> columns_;
  BareColumns bare_;
};

std::vector<double> times(double scale, std::vector<double> values);

}  // namespace infall::verify::reading
