#include "solver/amr/checkpoint.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "common/error.hpp"
#include "solver/io/checkpoint.hpp"
#include "solver/io/files.hpp"

namespace infall::solver {
namespace {

using storage::Hdf5File;
using Header = CheckpointHeader;

void list_leaves(const State& state, Header& header) {
  for (int leaf = 0; leaf < state.mesh.tree().leaf_count(); ++leaf) {
    const BlockKey& key = state.mesh.tree().leaf(leaf).key;
    header.leaves.insert(header.leaves.end(),
                         {key.depth, key.index[0], key.index[1], key.index[2]});
  }
}

void restore(const Header& header, State& state) {
  header.restore(state);
  std::vector<BlockKey> leaves;
  for (std::size_t i = 0; i < header.leaves.size(); i += 4) {
    leaves.push_back(
        {header.leaves[i], {header.leaves[i + 1], header.leaves[i + 2], header.leaves[i + 3]}});
  }
  state.mesh.rebuild(leaves);
}

/// A block's fields in the order of the file: the magnetic ones, if any, come last.
std::vector<int> stored_fields(const Mesh& mesh) {
  std::vector<int> fields(field::count - mesh.first_field());
  std::iota(fields.begin(), fields.begin() + field::count, 0);
  std::iota(fields.begin() + field::count, fields.end(), mesh.first_field());
  return fields;
}

}  // namespace

void write_checkpoint(const std::filesystem::path& path, const State& state,
                      const RestartRecord& restart_record) {
  const Mesh& mesh = state.mesh;
  const std::size_t n = mesh.domain().block_cells, cells = n * n * n;
  const std::vector<int> fields = stored_fields(mesh);
  write_whole_file(path, [&](Hdf5File& file) {
    file.create_dataset<double>(
        "cells", {static_cast<std::size_t>(mesh.tree().leaf_count()), fields.size(), n, n, n});
    std::vector<std::uint64_t> checksums;
    std::vector<double> values;
    for_each_stretch(mesh.leaves(), blocks_at_a_time, [&](std::size_t first, std::size_t count) {
      values.clear();
      for (std::size_t b = first; b < first + count; ++b) {
        for (const int f : fields)
          values.insert(values.end(), mesh.blocks()[b][f], mesh.blocks()[b][f] + cells);
        checksums.push_back(
            Checksum().add<double>(std::span(values).last(fields.size() * cells)).value());
      }
      file.write_rows<double>("cells", mesh.leaves()[first], values);
    });
    Header header = Header::of(state, restart_record);
    list_leaves(state, header);
    header.cell_checksums = mesh.gather(std::move(checksums));
    header.write(file);
  });
}

RestartRecord read_checkpoint(const std::filesystem::path& path, State& state) {
  const Hdf5File file = Hdf5File::open(path, storage::Access::serial);
  const Header header = Header::read(file);
  Mesh& mesh = state.mesh;
  const std::vector<int> fields = stored_fields(mesh);
  if (file.shape("cells").at(1) != fields.size()) {
    throw InputError(fmt::format("{} is of a run {} a magnetic field, unlike this one",
                                 path.string(),
                                 mesh.domain().contents.magnetised ? "without" : "with"));
  }
  restore(header, state);
  for_each_stretch(mesh.leaves(), blocks_at_a_time, [&](std::size_t first, std::size_t count) {
    read_gas(file, mesh.leaves()[first], mesh.leaves()[first] + count,
             [&](std::size_t leaf, std::span<const double> values) {
               Block& block = mesh.block(static_cast<int>(leaf));
               for (std::size_t f = 0; f < fields.size(); ++f)
                 std::copy_n(&values[f * block.cell_count()], block.cell_count(), block[fields[f]]);
             });
  });
  return header.restart_record();
}

}  // namespace infall::solver
