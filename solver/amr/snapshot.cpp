#include "solver/amr/snapshot.hpp"

#include <algorithm>

#include "solver/amr/gas/cell_state.hpp"
#include "solver/amr/mesh/transfer.hpp"
#include "solver/io/files.hpp"
#include "solver/io/temperature.hpp"
#include "solver/parallel/mailbox.hpp"
#include "solver/parallel/ranks.hpp"

namespace infall::solver {
namespace {

using storage::Hdf5File;
using Ints = std::map<std::string, std::int32_t>;
constexpr std::int32_t snapshot_version = 1;

/// The nodes from the base grid up are the file's rows, in the tree's order.
struct Rows {
  std::vector<int> nodes;
  std::vector<int> of_node;
  std::vector<int> mine;      ///< this rank's rows
  std::vector<int> position;  ///< of each of its nodes among those

  explicit Rows(const Tree& tree) : of_node(tree.nodes().size(), -1), position(of_node) {
    for (int n = 0; n < static_cast<int>(tree.nodes().size()); ++n) {
      if (tree[n].key.depth < tree.domain().base_depth) continue;
      of_node[n] = static_cast<int>(nodes.size());
      nodes.push_back(n);
      if (tree[n].owner != parallel::rank()) continue;
      position[n] = static_cast<int>(mine.size());
      mine.push_back(of_node[n]);
    }
  }
  /// As FLASH counts: from 1, and -1 for none.
  std::int32_t id(int node) const {
    return node == no_node || of_node[node] < 0 ? -1 : of_node[node] + 1;
  }
};

void write_settings(Hdf5File& file, const State& state, const EquationOfState& eos,
                    const Rows& rows) {
  const Domain& domain = state.mesh.domain();
  const int n = domain.block_cells;
  file.write<std::int32_t>("file format version", {1}, std::array{9});
  file.write<std::int32_t>("infall snapshot version", {1}, std::array{snapshot_version});
  file.write_list("integer scalars",
                  Ints{{"nxb", n},
                       {"nyb", n},
                       {"nzb", n},
                       {"dimensionality", 3},
                       {"globalnumblocks", static_cast<std::int32_t>(rows.nodes.size())},
                       {"nstep", static_cast<std::int32_t>(state.step)}});
  file.write_list<double>("real scalars", {{"time", state.time}, {"dt", state.dt}});
  Ints integers{{"lrefine_min", 1}, {"lrefine_max", 1 + domain.finest_depth - domain.base_depth}};
  std::map<std::string, double> reals{{"eos_singlespeciesa", mean_molecular_weight}};
  // yt takes the sound speed from this, so it would be wrong for a gas with no single exponent.
  if (eos.pieces.empty()) reals["gamma"] = eos.exponent(0);
  std::map<std::string, std::string> strings{{"geometry", "cartesian"}};
  // Without this, readers take the field to be in units of √(4π) gauss.
  if (domain.contents.magnetised) strings["unitsystem"] = "cgs";
  for (int a = 0; a < 3; ++a) {
    const std::string axis(1, "xyz"[a]);
    constexpr std::array boundaries{"outflow", "reflect", "periodic", "user"};
    integers["nblock" + axis] = domain.blocks(a, domain.base_depth);
    reals[axis + "min"] = domain.box().lower[a];
    reals[axis + "max"] = domain.box().upper[a];
    for (const char* key : {"l_boundary_type", "r_boundary_type"}) {
      strings[axis + key] = boundaries[static_cast<int>(domain.boundary[a])];
    }
  }
  file.write_list("integer runtime parameters", integers);
  file.write_list("real runtime parameters", reals);
  file.write_list("string runtime parameters", strings);
}

void write_tree(Hdf5File& file, const Tree& tree, const Rows& rows) {
  std::vector<double> bounds, centres, sizes;
  std::vector<std::int32_t> levels, types, links;
  for (const int n : rows.nodes) {
    const Node& node = tree[n];
    const Box box = tree.domain().box(node.key);
    for (int a = 0; a < 3; ++a) {
      bounds.insert(bounds.end(), {box.lower[a], box.upper[a]});
      centres.push_back(box.centre()[a]);
      sizes.push_back(tree.domain().block_size(node.key.depth));
    }
    levels.push_back(1 + node.key.depth - tree.domain().base_depth);
    types.push_back(node.is_leaf() ? 1 : 2);
    for (const int beside : node.neighbours) {
      links.push_back(
          beside != no_node && tree[beside].key.depth == node.key.depth ? rows.id(beside) : -1);
    }
    links.push_back(rows.id(node.parent));
    for (const int child : node.children) links.push_back(rows.id(child));
  }
  const std::size_t count = rows.nodes.size();
  file.write<double>("bounding box", {count, 3, 2}, bounds);
  file.write<double>("coordinates", {count, 3}, centres);
  file.write<double>("block size", {count, 3}, sizes);
  file.write<std::int32_t>("refine level", {count}, levels);
  file.write<std::int32_t>("node type", {count}, types);
  file.write<std::int32_t>("gid", {count, 15}, links);
}

/// Readers find a block's sinks by counting, so they are sorted by the leaf that holds them.
void write_sinks(Hdf5File& file, const State& state, const Rows& rows) {
  const Tree& tree = state.mesh.tree();
  const Domain& domain = tree.domain();
  std::multimap<int, const Sink*> by_row;
  for (const Sink& sink : state.sinks) {
    BlockKey key{domain.finest_depth, {}};
    for (int a = 0; a < 3; ++a) {
      const int blocks = domain.blocks(a, key.depth);
      const double index =
          std::floor(sink.position[a] / domain.block_size(key.depth) + 0.5 * blocks);
      key.index[a] = index > 0 ? static_cast<int>(std::min<double>(index, blocks - 1)) : 0;
    }
    by_row.emplace(rows.of_node[tree.find(key)], &sink);
  }
  const std::vector<std::string> names{"posx",  "posy",  "posz",         "blk",  "mass",
                                       "tag",   "velx",  "vely",         "velz", "x_ang",
                                       "y_ang", "z_ang", "creation_time"};
  std::vector<double> table;
  std::vector<std::int32_t> counts(rows.nodes.size());
  for (const auto& [row, s] : by_row) {
    ++counts[row];
    table.insert(table.end(), {s->position.x, s->position.y, s->position.z, row + 1.0, s->mass,
                               static_cast<double>(s->id), s->velocity.x, s->velocity.y,
                               s->velocity.z, s->spin.x, s->spin.y, s->spin.z, s->formation_time});
  }
  file.write_strings("particle names", names);
  file.write<double>("tracer particles", {by_row.size(), names.size()}, table);
  file.write<std::int32_t>("localnp", {counts.size()}, counts);
}

/// Fills this rank's parents with the means of their children, from the finest level down.
void average_parents(const Tree& tree, const Rows& rows, std::vector<double>& values) {
  const int n = tree.domain().block_cells, cells = n * n * n;
  const Int3 half{n / 2, n / 2, n / 2};
  const auto view = [&](int node) {
    return CellView::packed(&values[std::size_t{1} * rows.position[node] * cells], {n, n, n});
  };
  for (int depth = tree.deepest(); depth > tree.domain().base_depth; --depth) {
    parallel::Mailbox mail;
    std::vector<std::pair<int, int>> parcels;
    for (const int node : rows.nodes) {
      if (tree[node].key.depth != depth) continue;
      const int parcel = mail.add(tree[node].owner, tree[tree[node].parent].owner, cells / 8);
      if (parcel != parallel::Mailbox::none) parcels.emplace_back(node, parcel);
    }
    mail.seal();
    for (const auto& [node, parcel] : parcels) {
      if (tree[node].owner != parallel::rank()) continue;
      restrict_cells(view(node), CellView::packed(mail[parcel], half), half, 1);
    }
    mail.deliver();
    for (const auto& [node, parcel] : parcels) {
      const int parent = tree[node].parent;
      if (tree[parent].owner != parallel::rank()) continue;
      copy_cells(CellView::packed(mail[parcel], half),
                 view(parent).from(octant_corner(tree[node].key.octant(), n)), half, 1);
    }
  }
}

void write_fields(Hdf5File& file, const Mesh& mesh, const EquationOfState& eos, const Rows& rows) {
  std::vector<std::string> names{"dens", "velx", "vely", "velz", "pres", "gpot", "temp"};
  if (!eos.pieces.empty()) names.emplace_back("gamc");
  const int first_magnetic = static_cast<int>(names.size());
  if (mesh.domain().contents.magnetised) names.insert(names.end(), {"magx", "magy", "magz"});
  file.write_strings("unknown names", names);
  const std::size_t n = mesh.domain().block_cells, cells = n * n * n;
  std::vector<double> values(rows.mine.size() * cells);
  for (int f = 0; f < static_cast<int>(names.size()); ++f) {
    mesh.for_each_block([&](const Block& block, int b) {
      double* out = &values[rows.position[mesh.tree().node_of_leaf(mesh.leaf_at(b))] * cells];
      for (int i = 0; i < block.cell_count(); ++i) {
        out[i] =
            f == 0   ? block[field::density][i]
            : f <= 3 ? block[field::momentum + f - 1][i] / block[field::density][i]
            : f == 4 ? state_of(eos, block, i).pressure
            : f == 5 ? block[field::potential][i]
            : f == 6 ? temperature_of(state_of(eos, block, i).pressure, block[field::density][i])
            : f < first_magnetic ? eos.exponent(block[field::density][i])
                                 : gauss_per_unit * block[field::magnetic + f - first_magnetic][i];
      }
    });
    average_parents(mesh.tree(), rows, values);
    file.create_dataset<double>(names[f], {rows.nodes.size(), n, n, n});
    for_each_stretch(rows.mine, rows.mine.size(), [&](std::size_t first, std::size_t count) {
      file.write_rows<double>(names[f], rows.mine[first],
                              std::span(values).subspan(first * cells, count * cells));
    });
  }
}

}  // namespace

void write_snapshot(const std::filesystem::path& path, const State& state,
                    const EquationOfState& eos) {
  const Rows rows(state.mesh.tree());
  write_whole_file(path, [&](Hdf5File& file) {
    write_settings(file, state, eos, rows);
    write_tree(file, state.mesh.tree(), rows);
    write_sinks(file, state, rows);
    write_fields(file, state.mesh, eos, rows);
  });
  if (parallel::is_first_rank()) link_for_yt(path);
}

}  // namespace infall::solver
