#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

namespace infall {

/// What read_text_file() would give, for a file of any size: in pieces of whole lines, of a few
/// megabytes each. The last line gets a line end if it has none.
void read_text_pieces(const std::filesystem::path& path,
                      const std::function<void(std::string_view)>& take);

}  // namespace infall
