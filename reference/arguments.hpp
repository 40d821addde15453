// Guards on a reference's arguments. Each throws InputError, and NaN fails them all.
#pragma once

#include <string_view>

#include "common/vec3.hpp"

namespace infall::reference {

void require_finite(std::string_view name, double value);
void require_finite(std::string_view name, const Vec3& value);
void require_positive(std::string_view name, double value);
void require_non_negative(std::string_view name, double value);
/// Both ends are allowed.
void require_within(std::string_view name, double value, double lowest, double highest);

}  // namespace infall::reference
