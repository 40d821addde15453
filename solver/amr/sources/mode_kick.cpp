// A mode is a product of three waves, one along each axis. So the sum is taken over k_x, k_z and
// k_y in turn, and only the last and shortest of these is needed for every cell.
#include "solver/amr/sources/mode_kick.hpp"

#include "common/constants.hpp"
#include "solver/parallel/exact_sum.hpp"
#include "solver/parallel/simd.hpp"

namespace infall::solver {
namespace {

using simd::Pack;

constexpr int max_block_cells = 16;
constexpr int max_rows = (max_wave_number + 1) * (2 * max_wave_number + 1);

/// A complex number for each cell of a pack along x.
struct Wave {
  Pack re, im;

  template <class Real>
  INFALL_INLINE void add_product(const Wave& a, const Real& b_re, const Real& b_im) {
    re += a.re * b_re - a.im * b_im;
    im += a.re * b_im + a.im * b_re;
  }
};
using VectorWave = std::array<Wave, 3>;

/// exp(2πi k x / L) at a block's cells along one axis.
class Phases {
 public:
  /// `cells` is the number across the box.
  Phases(int first_cell, int block_cells, int cells, int most) {
    const double angle = 2 * constants::pi / cells;
    const std::complex<double> step = std::polar(1.0, angle);
    std::complex<double> phase = std::polar(1.0, angle * (first_cell + 0.5 - 0.5 * cells));
    for (int i = 0; i < block_cells; ++i, phase *= step) {
      std::complex<double> power = 1;
      for (int k = 0; k <= most; ++k, power *= phase) {
        re_[max_wave_number + k][i] = re_[max_wave_number - k][i] = power.real();
        im_[max_wave_number - k][i] = -power.imag();
        im_[max_wave_number + k][i] = power.imag();
      }
    }
  }

  const double* re(int k) const { return re_[max_wave_number + k]; }
  const double* im(int k) const { return im_[max_wave_number + k]; }

 private:
  double re_[2 * max_wave_number + 1][max_block_cells],
      im_[2 * max_wave_number + 1][max_block_cells];
};

/// The modes, in rows of equal k_y and k_z.
struct Modes {
  struct Row {
    int y, z;
    std::size_t first, end;
  };

  Modes(std::span<const WaveVector> k, std::span<const VectorMode> values)
      : wave_vectors(k), amplitudes(values) {
    for (std::size_t m = 0; m < k.size(); ++m) {
      if (rows.empty() || rows.back().y != k[m][1] || rows.back().z != k[m][2])
        rows.push_back({k[m][1], k[m][2], m, m});
      rows.back().end = m + 1;
      for (const int component : k[m]) most = std::max(most, std::abs(component));
    }
  }

  std::array<Phases, 3> phases(const Domain& domain, const Block& block) const {
    const auto along = [&](int a) {
      return Phases(block.key.index[a] * block.n, block.n,
                    domain.blocks(a, block.key.depth) * block.n, most);
    };
    return {along(0), along(1), along(2)};
  }

  /// A row's sum over k_x, for the pack of cells from i.
  INFALL_INLINE VectorWave sum_along_x(const Row& row, const Phases& x, int i) const {
    VectorWave sum{};
    for (std::size_t m = row.first; m < row.end; ++m) {
      const int k = wave_vectors[m][0];
      const Wave phase{simd::load(x.re(k) + i), simd::load(x.im(k) + i)};
      for (int a = 0; a < 3; ++a)
        sum[a].add_product(phase, amplitudes[m][a].real(), amplitudes[m][a].imag());
    }
    return sum;
  }

  std::span<const WaveVector> wave_vectors;
  std::span<const VectorMode> amplitudes;
  std::vector<Row> rows;
  int most = 0;
};

/// The sums of ρ δv and of ρ over a block's cells, from the density's own modes.
template <int N>
std::array<double, 4> impulse_and_mass(const Modes& modes, auto most, const Domain& domain,
                                       const Block& block) {
  const auto [x, y, z] = modes.phases(domain, block);
  std::array<Pack, 4> sums{0, 0, 0, 0};
  for (int i = 0; i < N; i += simd::width) {
    Wave planes[max_wave_number + 1][N];
    for (int ky = 0; ky <= most; ++ky) {
      for (int k = 0; k < N; ++k) {
        Wave sum{};
        for (int j = 0; j < N; ++j) {
          const Pack density = simd::load(block[field::density] + i + N * (j + N * k));
          sum.re += density * y.re(ky)[j];
          sum.im += density * y.im(ky)[j];
        }
        planes[ky][k] = sum;
        if (ky == 0) sums[3] += sum.re;
      }
    }
    for (const Modes::Row& row : modes.rows) {
      Wave density{};
      for (int k = 0; k < N; ++k)
        density.add_product(planes[row.y][k], z.re(row.z)[k], z.im(row.z)[k]);
      const VectorWave kick = modes.sum_along_x(row, x, i);
      for (int a = 0; a < 3; ++a) sums[a] += kick[a].re * density.re - kick[a].im * density.im;
    }
  }
  return {reduce(sums[0]), reduce(sums[1]), reduce(sums[2]), reduce(sums[3])};
}

/// Returns the sums over the block's cells of the energy density gained, and of v².
template <int N>
std::array<double, 2> kick_block(const Modes& modes, auto most, const Vec3& mean,
                                 const Domain& domain, bool holds_kinetic_energy, Block& block) {
  const auto [x, y, z] = modes.phases(domain, block);
  constexpr int stride = field_stride(N);
  Pack gained = 0, squares = 0;
  for (int i = 0; i < N; i += simd::width) {
    VectorWave rows[max_rows];
    for (std::size_t r = 0; r < modes.rows.size(); ++r)
      rows[r] = modes.sum_along_x(modes.rows[r], x, i);
    for (int k = 0; k < N; ++k) {
      VectorWave plane[max_wave_number + 1];
      for (std::size_t r = 0, ky = 0; static_cast<int>(ky) <= most; ++ky) {
        VectorWave sum{};
        for (; r < modes.rows.size() && modes.rows[r].y == static_cast<int>(ky); ++r) {
          const int kz = modes.rows[r].z;
          for (int a = 0; a < 3; ++a) sum[a].add_product(rows[r][a], z.re(kz)[k], z.im(kz)[k]);
        }
        plane[ky] = sum;
      }
      for (int a = 0; a < 3; ++a) plane[0][a].re -= mean[a];
      for (int j = 0; j < N; ++j) {
        std::array<Pack, 3> kick{plane[0][0].re, plane[0][1].re, plane[0][2].re};
        for (int ky = 1; ky <= most; ++ky) {
          for (int a = 0; a < 3; ++a)
            kick[a] += plane[ky][a].re * y.re(ky)[j] - plane[ky][a].im * y.im(ky)[j];
        }
        double* cell = block.data + i + N * (j + N * k);
        const Pack density = simd::load(cell + field::density * stride);
        Pack work = 0, square = 0;
        for (int a = 0; a < 3; ++a) {
          double* momentum = cell + (field::momentum + a) * stride;
          const Pack before = simd::load(momentum), after = before + density * kick[a];
          simd::store(momentum, after);
          work += 0.5 * (before + after) * kick[a];
          square += after * after;
        }
        gained += work;
        squares += square / (density * density);
        double* energy = cell + field::thermal * stride;
        if (holds_kinetic_energy) simd::store(energy, simd::load(energy) + work);
      }
    }
  }
  return {reduce(gained), reduce(squares)};
}

/// Calls work(cells a side, largest k), with both known to the compiler for the usual driving.
void with_sizes(const Block& block, const Modes& modes, const auto& work) {
  with_block_size(block.n, [&](auto n) {
    modes.most == 2 ? work(n, std::integral_constant<int, 2>()) : work(n, modes.most);
  });
}

template <std::size_t Count>
void add_over_volume(std::array<double, Count> terms, const Domain& domain, const Block& block,
                     parallel::GlobalSums& sums) {
  const double dx = domain.cell_size(block.key.depth);
  for (double& term : terms) term *= dx * dx * dx;
  sums.add(0, terms);
}

}  // namespace

KickTotals kick_with_modes(Mesh& mesh, std::span<const WaveVector> wave_vectors,
                           std::span<const VectorMode> amplitudes) {
  const Domain& domain = mesh.domain();
  const Modes modes(wave_vectors, amplitudes);
  parallel::GlobalSums before(4), after(2);
  mesh.for_each_block([&](const Block& block, int) {
    with_sizes(block, modes, [&](auto n, auto most) {
      add_over_volume(impulse_and_mass<n>(modes, most, domain, block), domain, block, before);
    });
  });
  const std::vector<double> net = before.totals();
  const Vec3 mean = Vec3{net[0], net[1], net[2]} / net[3];
  mesh.for_each_block([&](Block& block, int) {
    with_sizes(block, modes, [&](auto n, auto most) {
      add_over_volume(kick_block<n>(modes, most, mean, domain, mesh.stores_total_energy(), block),
                      domain, block, after);
    });
  });
  const std::vector<double> totals = after.totals();
  return {totals[0], std::sqrt(totals[1] / (domain.size.x * domain.size.y * domain.size.z))};
}

}  // namespace infall::solver
