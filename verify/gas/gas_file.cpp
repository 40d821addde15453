#include "verify/gas/gas_file.hpp"

#include <fmt/core.h>

#include "storage/hdf5_file.hpp"
#include "verify/gas/gas_columns.hpp"
#include "verify/gas/mesh_file.hpp"

namespace infall::verify::reading {

GasFile open_gas_file(const std::filesystem::path& path, const GivenUnits& given,
                      const GasUse& use) {
  if (std::error_code unreadable; std::filesystem::is_directory(path, unreadable)) {
    throw InputError(fmt::format(
        "{} is a folder, and gas must be given as files. For a RAMSES output, or whatever else yt "
        "reads, Python's infall.export_gas writes one.",
        path.string()));
  }
  if (!storage::Hdf5File::is_hdf5(path)) return {open_text_rows(path, given, use)};
  const auto file = storage::Hdf5File::open(path, storage::Access::serial);
  if (file.has("bounding box")) {
    const bool is_ours = file.has("infall snapshot version");
    const CodeUnits units(is_ours ? GivenUnits{} : given);
    return {{.format = "FLASH", .units = units.text(), .bare = all_bare()},
            open_foreign_mesh_file(path, units),
            is_ours};
  }
  if (file.has("Infall")) return {{"Gadget", "in cgs"}, GasReader::open(path), true};
  if (file.has("Header")) return {open_gadget_rows(path, given)};
  const bool is_ours = file.has("infall_export");
  return {open_hdf5_rows(path, is_ours && use ? GivenUnits{} : given, use), nullptr, is_ours};
}

}  // namespace infall::verify::reading
