#include "solver/amr/mesh/halo.hpp"

#include <utility>

namespace infall::solver {
namespace {

/// Of the four cells that share the face of the coarse cell (u, v).
double mean_of_four(const Layer& fine, int u, int v) {
  return 0.25 * ((fine(2 * u, 2 * v) + fine(2 * u + 1, 2 * v)) +
                 (fine(2 * u, 2 * v + 1) + fine(2 * u + 1, 2 * v + 1)));
}

template <class Value>
void fill_square(double* out, int side, const Value& value) {
  for (int v = 0; v < side; ++v) {
    for (int u = 0; u < side; ++u) out[u + side * v] = value(u, v);
  }
}

}  // namespace

void Halo::plan(const Mesh& mesh) {
  const Tree& tree = mesh.tree();
  const int n = mesh.domain().block_cells;
  links_.assign(mesh.blocks().size(), {});
  donations_.clear();
  mail_.clear();
  for (const Node& node : tree.nodes()) {
    for (int face = 0; face < 6 && node.is_leaf(); ++face) {
      if (node.neighbours[face] == no_node) continue;
      const auto ask = [&](const Node& donor) {
        const int side = donor.key.depth == node.key.depth ? n : n / 2;
        const int parcel = mail_.add(donor.owner, node.owner, 3 * side * side);
        if (mesh.owns(donor.leaf))
          donations_.push_back({donor.leaf, opposite(face), parcel, node.key});
        return parcel;
      };
      const Node& beside = tree[node.neighbours[face]];
      Link link{Beyond::finer};
      if (beside.is_leaf()) {
        link = {beside.key.depth == node.key.depth ? Beyond::same : Beyond::coarser, {ask(beside)}};
      } else {
        for (int quarter = 0; quarter < 4; ++quarter)
          link.parcels[quarter] = ask(tree[beside.children[octant_on(opposite(face), quarter)]]);
      }
      if (mesh.owns(node.leaf)) links_[mesh.position(node.leaf)][face] = link;
    }
  }
  mail_.seal();
}

void Halo::exchange(const Mesh& mesh, int first_field, const Levels& levels) {
  if (std::exchange(generation_, mesh.generation()) != mesh.generation()) plan(mesh);
  first_field_ = first_field;
  parallel::for_each_index(donations_.size(), [&](int d) {
    const Donation& donation = donations_[d];
    if (levels.has(donation.receiver.depth)) donate(mesh.block(donation.donor), donation);
  });
  mail_.deliver();
}

void Halo::donate(const Block& donor, const Donation& donation) const {
  const int n = donor.n, finer_by = donor.key.depth - donation.receiver.depth,
            side = finer_by == 0 ? n : n / 2;
  const Int3 corner = finer_by < 0 ? octant_corner(donation.receiver.octant(), n) : Int3{};
  const auto axes = across(axis_of(donation.face));
  for (int c = 0; c < 3; ++c) {
    Layer own = Layer::of(donor[first_field_ + c], n, donation.face);
    own.data += corner[axes[0]] * own.step_u + corner[axes[1]] * own.step_v;
    double* out = mail_[donation.parcel] + c * side * side;
    if (finer_by > 0) {
      fill_square(out, side, [&](int u, int v) { return mean_of_four(own, u, v); });
    } else {
      fill_square(out, side, own);
    }
  }
}

// A ghost value is twice that on the face, less the block's own.
Layer Halo::layer(const Block& block, int b, int face, int component, Rule rule,
                  double* scratch) const {
  const Link& link = links_[b][face];
  const int n = block.n, half = n / 2;
  if (link.beyond == Beyond::same) return {mail_[link.parcels[0]] + component * n * n, 1, n};
  const Layer own = Layer::of(block[first_field_ + component], n, face);
  const auto other = [&](int quarter, int u, int v) {
    return mail_[link.parcels[quarter]][u + half * (v + half * component)];
  };
  const bool interpolates = rule == Rule::interpolating;
  if (link.beyond == Beyond::wall) {
    fill_square(scratch, n, [&](int u, int v) { return interpolates ? own(u, v) : -own(u, v); });
  } else if (link.beyond == Beyond::finer) {
    fill_square(scratch, n, [&](int u, int v) {
      const double fine = other(u / half + 2 * (v / half), u % half, v % half);
      return own(u, v) + (interpolates ? 4.0 : 2.0) / 3 * (fine - own(u, v));
    });
  } else {
    fill_square(scratch, n, [&](int u, int v) {
      const double mean = mean_of_four(own, u / 2, v / 2), rise = other(0, u / 2, v / 2) - mean;
      return interpolates ? own(u, v) + 2.0 / 3 * rise : (2 * mean - own(u, v)) + 4.0 / 3 * rise;
    });
  }
  return {scratch, 1, n};
}

}  // namespace infall::solver
