#include "reference/arguments.hpp"

#include <fmt/core.h>

#include <cmath>

#include "common/error.hpp"

namespace infall::reference {
namespace {

[[noreturn]] void reject(std::string_view name, double value, std::string_view allowed) {
  throw InputError(fmt::format("{} is {}, but must be {}", name, value, allowed));
}

}  // namespace

void require_finite(std::string_view name, double value) {
  if (!std::isfinite(value)) reject(name, value, "finite");
}

void require_finite(std::string_view name, const Vec3& value) {
  if (std::isfinite(value.x) && std::isfinite(value.y) && std::isfinite(value.z)) return;
  throw InputError(
      fmt::format("{} is [{}, {}, {}], but must be finite", name, value.x, value.y, value.z));
}

void require_positive(std::string_view name, double value) {
  if (!std::isfinite(value) || value <= 0) reject(name, value, "positive and finite");
}

void require_non_negative(std::string_view name, double value) {
  if (!std::isfinite(value) || value < 0) reject(name, value, "finite and not negative");
}

void require_within(std::string_view name, double value, double lowest, double highest) {
  if (value >= lowest && value <= highest) return;
  reject(name, value, fmt::format("between {} and {}", lowest, highest));
}

}  // namespace infall::reference
