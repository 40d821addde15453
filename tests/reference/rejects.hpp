#pragma once

#include <gmock/gmock.h>

#include <limits>

#include "common/error.hpp"

namespace infall::reference {

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace infall::reference

/// Expects an InputError whose message holds `text`.
#define EXPECT_REJECTS(expression, text)              \
  EXPECT_THAT([&] { static_cast<void>(expression); }, \
              testing::ThrowsMessage<infall::InputError>(testing::HasSubstr(text)))
