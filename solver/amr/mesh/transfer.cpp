#include "solver/amr/mesh/transfer.hpp"

#include "solver/parallel/simd.hpp"

namespace infall::solver {

using simd::Pack;

void copy_cells(const ConstCellView& from, const CellView& to, const Int3& count, int fields) {
  const bool rows = from.stride[0] == 1 && to.stride[0] == 1 && count[0] % simd::width == 0;
  for (int f = 0; f < fields; ++f) {
    for (int k = 0; k < count[2]; ++k) {
      for (int j = 0; j < count[1]; ++j) {
        const double* in = from.data + f * from.next_field + from.offset({0, j, k});
        double* out = to.data + f * to.next_field + to.offset({0, j, k});
        if (rows) {
          for (int i = 0; i < count[0]; i += simd::width) simd::store(out + i, simd::load(in + i));
        } else {
          for (int i = 0; i < count[0]; ++i) out[i * to.stride[0]] = in[i * from.stride[0]];
        }
      }
    }
  }
}

void restrict_cells(const ConstCellView& fine, const CellView& coarse, const Int3& count,
                    int fields) {
  const int x = fine.stride[0], y = fine.stride[1], z = fine.stride[2];
  for (int f = 0; f < fields; ++f) {
    for (int k = 0; k < count[2]; ++k) {
      for (int j = 0; j < count[1]; ++j) {
        const double* in = fine.data + f * fine.next_field + fine.offset({0, 2 * j, 2 * k});
        double* out = coarse.data + f * coarse.next_field + coarse.offset({0, j, k});
        for (int i = 0; i < count[0]; ++i, in += 2 * x) {
          // Added in pairs, so that mirror images round alike.
          out[i * coarse.stride[0]] = 0.125 * (((in[0] + in[y]) + (in[z] + in[y + z])) +
                                               ((in[x] + in[x + y]) + (in[x + z] + in[x + y + z])));
        }
      }
    }
  }
}

namespace {

using Gas = Profiles::Gas;
using Lanes = std::array<int, simd::width>;

INFALL_INLINE Pack half_square(const Gas& q) {
  const Pack* v = &q[field::momentum];
  return 0.5 * (v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

template <int First, int Count>
INFALL_INLINE std::array<Pack, Count> gather(const Block& block, const Lanes& cells, int shift) {
  std::array<Pack, Count> q;
  for (int f = 0; f < Count; ++f) {
    const double* values = block[First + f] + shift;
    q[f] = Pack([&](auto lane) { return values[cells[lane]]; });
  }
  return q;
}

INFALL_INLINE Gas gather_gas(const Block& block, const Lanes& cells, int shift, bool total_energy) {
  Gas q = gather<field::density, field::gas_count>(block, cells, shift);
  const Pack volume = 1 / q[field::density];
  for (int a = 0; a < 3; ++a) q[field::momentum + a] *= volume;
  if (total_energy) q[field::thermal] -= q[field::density] * half_square(q);
  return q;
}

/// The change from a cell's centre to its children's along one axis. Inside the block this is the
/// monotonised central slope; at its edge, the smaller of the two slopes that look inward.
/// read(lanes, shift) gives the variables of the cells that lie `shift` beyond these.
template <class Read>
INFALL_INLINE auto quarter_slopes(const Block& block, const std::array<Int3, simd::width>& cells,
                                  int axis, const Read& read) {
  Lanes middle;
  Pack steepening;
  for (int lane = 0; lane < simd::width; ++lane) {
    Int3 cell = cells[lane];
    cell[axis] = std::clamp(cell[axis], 1, block.n - 2);
    middle[lane] = block.index(cell);
    steepening[lane] = cell[axis] == cells[lane][axis] ? 2 : 1;
  }
  const int step = block.view().stride[axis];
  const auto low = read(middle, -step), mid = read(middle, 0), high = read(middle, step);
  auto slopes = mid;
  for (std::size_t f = 0; f < slopes.size(); ++f) {
    const Pack gentler = simd::minmod(mid[f] - low[f], high[f] - mid[f]);
    slopes[f] = 0.25 * simd::minmod(steepening * gentler, 0.5 * (high[f] - low[f]));
  }
  return slopes;
}

/// Scales slopes down until no child has less than half the density or a quarter of the heat.
INFALL_INLINE void keep_positive(const Gas& q, std::array<Gas, 3>& slopes, bool total_energy) {
  for (const int f : {field::density, field::thermal}) {
    const Pack swing = abs(slopes[0][f]) + abs(slopes[1][f]) + abs(slopes[2][f]);
    const Pack scale = 0.5 * q[f] / simd::greater(swing, 0.5 * q[f]);
    for (Gas& slope : slopes) slope[f] *= scale;
  }
  if (!total_energy) return;
  const Pack stirring = q[field::density] *
                        (half_square(slopes[0]) + half_square(slopes[1]) + half_square(slopes[2]));
  const Pack allowed = 0.25 * q[field::thermal];
  const Pack scale = sqrt(allowed / simd::greater(stirring, allowed));
  for (Gas& slope : slopes) {
    for (int a = 0; a < 3; ++a) slope[field::momentum + a] *= scale;
  }
}

template <class Variables>
INFALL_INLINE Variables child_of(const Variables& q, const std::array<Variables, 3>& slopes,
                                 int c) {
  Variables child;
  for (std::size_t f = 0; f < q.size(); ++f) {
    const auto step = [&](int a) { return (c >> a & 1) != 0 ? slopes[a][f] : -slopes[a][f]; };
    child[f] = q[f] + (step(0) + step(1) + step(2));
  }
  return child;
}

/// Writes one child of each lane's cell.
template <class Variables>
INFALL_INLINE void scatter(const Variables& child, int c, const Lanes& targets,
                           const CellView& fine) {
  for (std::size_t f = 0; f < child.size(); ++f) {
    double* out = fine.data + f * fine.next_field + fine.offset(octant_corner(c, 2));
    for (int lane = 0; lane < simd::width; ++lane) out[targets[lane]] = child[f][lane];
  }
}

void read_field(const Block& coarse, const std::array<Int3, simd::width>& cells,
                const Lanes& sources, Profiles& profiles) {
  const auto read = [&](const Lanes& lanes, int shift) {
    return gather<field::magnetic, field::magnetic_count>(coarse, lanes, shift);
  };
  profiles.field = read(sources, 0);
  for (int a = 0; a < 3; ++a) profiles.field_slopes[a] = quarter_slopes(coarse, cells, a, read);
}

/// The conserved variables of the eight children.
INFALL_INLINE std::array<Gas, 8> split(Gas q, const std::array<Gas, 3>& slopes, bool total_energy) {
  constexpr int rho = field::density;
  const Pack kinetic = q[rho] * half_square(q);
  // Density and velocity that vary together carry momentum; the mean velocity makes up for it.
  for (int f = field::momentum; f < field::momentum + 3; ++f) {
    q[f] -= (slopes[0][rho] * slopes[0][f] + slopes[1][rho] * slopes[1][f] +
             slopes[2][rho] * slopes[2][f]) /
            q[rho];
  }
  std::array<Gas, 8> children;
  Pack surplus = -kinetic;
  for (int c = 0; c < 8; ++c) {
    Gas& child = children[c] = child_of(q, slopes, c);
    if (total_energy) {
      const Pack own_kinetic = child[rho] * half_square(child);
      child[field::thermal] += own_kinetic;
      surplus += 0.125 * own_kinetic;
    }
    for (int a = 0; a < 3; ++a) child[field::momentum + a] *= child[rho];
  }
  if (total_energy) {
    for (Gas& child : children) child[field::thermal] -= surplus;
  }
  return children;
}

/// A quarter of the third-order slope at position i of N values that lie `step` apart.
template <int N>
INFALL_INLINE Pack smooth_quarter_slope(const double* at, int i, int step) {
  const auto value = [&](int offset) { return simd::load(at + offset * step); };
  if (i == 0) return 0.125 * (4 * value(1) - 3 * value(0) - value(2));
  if (i == N - 1) return -0.125 * (4 * value(-1) - 3 * value(0) - value(-2));
  return 0.125 * (value(1) - value(-1));
}

template <int N>
void add_interpolated(const double* parent, const std::array<double*, 8>& children) {
  constexpr int w = simd::width;
  alignas(64) double along_x[N][2 * N], along_xy[N][2 * N][2 * N];
  for (int k = 0; k < N; ++k) {
    for (int j = 0; j < N; ++j) {
      const double* row = parent + N * (j + N * k);
      const double before = 3 * (row[0] - row[1]) + row[2];
      const double after = 3 * (row[N - 1] - row[N - 2]) + row[N - 3];
      for (int i = 0; i < N; i += w) {
        const Pack value = simd::load(row + i);
        const Pack left = simd::left_of(i == 0 ? Pack(before) : simd::load(row + i - w), value);
        const Pack right =
            simd::right_of(value, i + w == N ? Pack(after) : simd::load(row + i + w));
        const Pack slope = 0.125 * (right - left);
        simd::store(&along_x[j][2 * i], simd::zip_low(value - slope, value + slope));
        simd::store(&along_x[j][2 * i + w], simd::zip_high(value - slope, value + slope));
      }
    }
    for (int j = 0; j < N; ++j) {
      for (int i = 0; i < 2 * N; i += w) {
        const double* at = &along_x[0][0] + 2 * N * j + i;
        const Pack slope = smooth_quarter_slope<N>(at, j, 2 * N);
        simd::store(&along_xy[k][2 * j][i], simd::load(at) - slope);
        simd::store(&along_xy[k][2 * j + 1][i], simd::load(at) + slope);
      }
    }
  }
  for (int c = 0; c < 8; ++c) {
    if (children[c] == nullptr) continue;
    const Int3 corner = octant_corner(c, N);
    for (int k = 0; k < N / 2; ++k) {
      for (int j = 0; j < N; ++j) {
        for (int i = 0; i < N; i += w) {
          const double* at = &along_xy[0][0][0] + (2 * corner[0] + i) +
                             2 * N * (2 * corner[1] + j + 2 * N * (corner[2] + k));
          const Pack slope = smooth_quarter_slope<N>(at, corner[2] + k, 4 * N * N);
          double* out = children[c] + i + N * (j + N * 2 * k);
          simd::store(out, simd::load(out) + (simd::load(at) - slope));
          simd::store(out + N * N, simd::load(out + N * N) + (simd::load(at) + slope));
        }
      }
    }
  }
}

}  // namespace

void prolong_gas(const Block& coarse, const Int3& first, const Int3& count, const CellView& fine,
                 bool total_energy, const std::function<void(Profiles&)>& amend) {
  Profiles p{};
  const int total = count[0] * count[1] * count[2];
  Int3 next{};
  for (int done = 0; done < total; done += simd::width) {
    std::array<Int3, simd::width> cells;
    Lanes sources, targets;
    for (int lane = 0; lane < simd::width; ++lane) {
      cells[lane] = {first[0] + next[0], first[1] + next[1], first[2] + next[2]};
      sources[lane] = coarse.index(cells[lane]);
      targets[lane] = 2 * fine.offset(next);
      if (done + lane + 1 >= total) continue;  // spare lanes repeat the last cell
      for (int a = 0; a < 3 && ++next[a] == count[a]; ++a) next[a] = 0;
    }
    const auto read = [&](const Lanes& lanes, int shift) __attribute__((always_inline)) {
      return gather_gas(coarse, lanes, shift, total_energy);
    };
    p.gas = read(sources, 0);
    for (int a = 0; a < 3; ++a) p.gas_slopes[a] = quarter_slopes(coarse, cells, a, read);
    if (coarse.is_magnetised()) read_field(coarse, cells, sources, p);
    if (amend) {
      p.acceleration = gather<field::acceleration, 3>(coarse, sources, 0);
      amend(p);
    }
    keep_positive(p.gas, p.gas_slopes, total_energy);
    const std::array<Gas, 8> children = split(p.gas, p.gas_slopes, total_energy);
    for (int c = 0; c < 8; ++c) {
      scatter(children[c], c, targets, fine.from_field(-coarse.first_field));
      if (coarse.is_magnetised()) scatter(child_of(p.field, p.field_slopes, c), c, targets, fine);
    }
  }
}

void add_interpolated(const double* parent, const std::array<double*, 8>& children, int n) {
  with_block_size(n, [&](auto size) { add_interpolated<size>(parent, children); });
}

}  // namespace infall::solver
