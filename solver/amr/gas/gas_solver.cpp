#include "solver/amr/gas/gas_solver.hpp"

#include <map>

#include "solver/amr/gas/cell_state.hpp"
#include "solver/amr/gas/forecast.hpp"
#include "solver/amr/gas/mhd_pencil.hpp"
#include "solver/amr/gas/mixing.hpp"
#include "solver/amr/gas/ripples.hpp"
#include "solver/amr/gas/sweep_plan.hpp"
#include "solver/amr/gas/wall_flux.hpp"
#include "solver/amr/mesh/transfer.hpp"
#include "solver/parallel/exact_sum.hpp"

namespace infall::solver {
namespace {

using simd::Pack;
using Beyond = SweepPlan::Beyond;
constexpr int ghosts = pencil_ghosts;

enum Tally {
  mass_out,
  momentum_out,
  angular_out = momentum_out + 3,
  energy_out = angular_out + 3,
  floor_mass,
  fallbacks,
  floors,
  tally_count
};

/// For each face of a level's blocks towards the next finer level: the time integral of the fine
/// flux of each variable through each coarse cell, since the coarse level's last step.
using Register = std::vector<double>;

/// What a sweep has to do with the levels that are not in it.
struct OtherLevels {
  int coarsest;  ///< of the sweep
  Lead lead;
  Register& lagging;
  const Register& ahead;
};

/// One sweep along one axis of a mesh of N³ blocks. In a face, `u` counts along its first axis,
/// which is also that of the vector lanes, and `v` along its second. `Line` is the kind of pencil.
template <int N, class Line>
class Sweep {
 public:
  /// `ambient` begins at field::magnetic.
  Sweep(Mesh& mesh, const EquationOfState& eos, const std::vector<double>& ambient, SweepPlan& plan,
        double dt, const OtherLevels& others, const GasRecords& records,
        parallel::GlobalSums& tally)
      : mesh_(mesh),
        eos_(eos),
        ambient_(ambient),
        plan_(plan),
        dt_(dt),
        others_(others),
        records_(records),
        tally_(tally),
        axis_(plan.axis) {
    const int u = across(axis_)[0], v = across(axis_)[1];
    const int all[] = {field::density,      field::momentum + axis_, field::momentum + u,
                       field::momentum + v, field::thermal,          field::magnetic + axis_,
                       field::magnetic + u, field::magnetic + v,     field::cleaning};
    std::copy_n(all, variables, fields_.begin());
  }

  void run(parallel::PerThread<Line>& pencils) const {
    parallel::for_each_index(plan_.donations.size(), [&](int d) { donate(plan_.donations[d]); });
    parallel::work_between(&plan_.ghosts, &plan_.fluxes, plan_.inner_rows,
                           static_cast<int>(plan_.rows.size()),
                           [&](int r) { advance(plan_.rows[r], pencils.mine()); });
    parallel::for_each_index(plan_.rows.size(), [&](int r) {
      for (int side = 0; side < 2; ++side) correct_flux(plan_.rows[r], side);
    });
    others_.lagging.resize(plan_.lagging_faces.size() * face_values);
    parallel::for_each_index(plan_.lagging_faces.size(), [&](int face) {
      double* entry = &others_.lagging[std::size_t{1} * face * face_values];
      for_each_mean(plan_.lagging_faces[face], [&](int i, double mean) { entry[i] += dt_ * mean; });
    });
  }

 private:
  static constexpr int variables = Line::variables, first_field = field::gas_count - variables;
  static constexpr int face_values = variables * N * N;
  using Cell = typename Line::Cell;

  Int3 oriented(int along, int u, int v) const {
    Int3 cell{};
    cell[axis_] = along;
    cell[across(axis_)[0]] = u;
    cell[across(axis_)[1]] = v;
    return cell;
  }
  static int offset(const Int3& cell) { return cell[0] + N * (cell[1] + N * cell[2]); }
  Block& end_block(const SweepPlan::Row& row, int side) const {
    return mesh_.block(side == 0 ? row.leaves.front() : row.leaves.back());
  }

  void donate(const SweepPlan::Donation& donation) const {
    const Block& donor = mesh_.block(donation.donor);
    const ConstCellView cells = donor.view().from_field(first_field);
    double* parcel = plan_.ghosts[donation.parcel];
    const auto start = [&](int layers) { return donation.side == 0 ? N - layers : 0; };
    if (donor.key.depth == donation.receiver.depth) {
      copy_cells(cells.from(oriented(start(ghosts), 0, 0)), plan_.slab(parcel, N),
                 oriented(ghosts, N, N), variables);
    } else if (donor.key.depth > donation.receiver.depth) {
      restrict_cells(cells.from(oriented(start(2 * ghosts), 0, 0)), plan_.slab(parcel, N / 2),
                     oriented(ghosts, N / 2, N / 2), variables);
    } else {
      Int3 first = octant_corner(donation.receiver.octant(), N);
      first[axis_] = start(ghosts / 2);
      std::function<void(Profiles&)> catch_up;
      if (donor.key.depth < others_.coarsest) {
        catch_up = [this, dx = mesh_.domain().cell_size(donor.key.depth)](Profiles& profiles) {
          forecast(profiles, eos_, first_field == field::magnetic, others_.lead, dx);
        };
      }
      prolong_gas(donor, first, oriented(ghosts / 2, N / 2, N / 2), plan_.slab(parcel, N),
                  eos_.is_ideal(), catch_up);
    }
  }

  /// The ghost cells of an end as one slab, put together in `scratch` if need be; none at a wall,
  /// or towards a level that is ahead.
  const double* slab_of(const SweepPlan::End& end, double* scratch) const {
    if (end.beyond == Beyond::wall || end.beyond == Beyond::ahead) return nullptr;
    if (end.beyond != Beyond::finer) return plan_.ghosts[end.ghosts[0]];
    for (int quarter = 0; quarter < 4; ++quarter) {
      const double* in = plan_.ghosts[end.ghosts[quarter]];
      double* out = scratch + (quarter & 1) * N / 2 + (quarter >> 1) * N * N / 2;
      for (int layer = 0; layer < variables * ghosts; ++layer, out += N * N) {
        for (int v = 0; v < N / 2; ++v, in += N / 2) std::copy_n(in, N / 2, out + v * N);
      }
    }
    return scratch;
  }

  void load_ghosts(Line& pencil, int length, int side, const double* slab, int u, int v) const {
    const int first = side == 0 ? -ghosts : length;
    for (int g = 0; g < ghosts; ++g) {
      Cell& cell = pencil.input(first + g);
      if (slab != nullptr) {
        for (int f = 0; f < variables; ++f) {
          cell[f] = simd::load(slab + u + N * (v + N * (g + ghosts * (fields_[f] - first_field))));
        }
      } else if (mesh_.domain().boundary[axis_] == Boundary::reflecting) {
        cell = Line::mirrored(pencil.input(side == 0 ? ghosts - 1 - g : length - 1 - g));
      } else if (mesh_.domain().boundary[axis_] == Boundary::ambient) {
        for (int f = 0; f < variables; ++f) cell[f] = ambient_[fields_[f] - field::magnetic];
        // Flux that is carried along the wall must be free to go on through it.
        if constexpr (variables > mhd::magnetic)
          cell[mhd::magnetic] = pencil.input(side == 0 ? 0 : length - 1)[mhd::magnetic];
      } else {
        cell = pencil.input(side == 0 ? 0 : length - 1);
      }
    }
  }

  /// Along x the lanes lie across the rows of the block, so tiles are transposed on the way.
  void load(const Block& block, int corner, Cell* cells) const {
    const int step = offset(oriented(1, 0, 0));
    for (int f = 0; f < variables; ++f) {
      const double* in = block.data + fields_[f] * field_stride(N) + corner;
      if (axis_ != 0) {
        for (int i = 0; i < N; ++i) cells[i][f] = simd::load(in + i * step);
        continue;
      }
      for (int i = 0; i < N; i += simd::width) {
        simd::Tile tile;
        for (int t = 0; t < simd::width; ++t) tile[t] = simd::load(in + i + t * N);
        tile = simd::transposed(tile);
        for (int t = 0; t < simd::width; ++t) cells[i + t][f] = tile[t];
      }
    }
  }

  void store(const Cell* cells, Block& block, int corner) const {
    const int step = offset(oriented(1, 0, 0));
    for (int f = 0; f < variables; ++f) {
      double* out = block.data + fields_[f] * field_stride(N) + corner;
      if (axis_ != 0) {
        for (int i = 0; i < N; ++i) simd::store(out + i * step, cells[i][f]);
        continue;
      }
      for (int i = 0; i < N; i += simd::width) {
        simd::Tile tile;
        for (int t = 0; t < simd::width; ++t) tile[t] = cells[i + t][f];
        tile = simd::transposed(tile);
        for (int t = 0; t < simd::width; ++t) simd::store(out + i + t * N, tile[t]);
      }
    }
  }

  /// Names the cache lines that the pencil after the one at (u, v) will load.
  void announce_next(const SweepPlan::Row& row, int u, int v, Line& pencil) const {
    const int next = u + simd::width + N * v, step = offset(oriented(1, 0, 0));
    if (next == N * N) return;
    const int corner = offset(oriented(0, next % N, next / N));
    for (int b = 0; b < std::ssize(row.leaves); ++b) {
      const double* first = mesh_.block(row.leaves[b])[first_field] + corner;
      for (int i = 0; i < N; ++i)
        pencil.upcoming(b * N + i) = first + i * (axis_ == 0 ? simd::width : step);
    }
  }

  void advance(const SweepPlan::Row& row, Line& pencil) const {
    const int blocks = static_cast<int>(row.leaves.size()), length = blocks * N;
    const double dx = mesh_.domain().cell_size(end_block(row, 0).key.depth);
    alignas(64) double scratch[2][variables * ghosts * N * N];
    const double* slabs[2] = {slab_of(row.ends[0], scratch[0]), slab_of(row.ends[1], scratch[1])};
    std::array<WallFlux<N>, 2> walls;
    Repairs repairs;
    pencil.set_length(length);
    pencil.set_upcoming_stride(field_stride(N));
    for (int v = 0; v < N; ++v) {
      for (int u = 0; u < N; u += simd::width) {
        const int corner = offset(oriented(0, u, v));
        for (int b = 0; b < blocks; ++b)
          load(mesh_.block(row.leaves[b]), corner, &pencil.input(b * N));
        for (int side = 0; side < 2; ++side) {
          if (row.ends[side].beyond == Beyond::ahead) {
            continue_outward(&pencil.input(side * (length - 1)), 1 - 2 * side, ghosts,
                             eos_.is_ideal());
          } else {
            load_ghosts(pencil, length, side, slabs[side], u, v);
          }
        }
        announce_next(row, u, v, pencil);
        pencil.advance(eos_, dt_ / dx, repairs);
        for (int b = 0; b < blocks; ++b)
          store(&pencil.output(b * N), mesh_.block(row.leaves[b]), corner);
        if (records_.mass_fluxes != nullptr) record_mass_fluxes(row, pencil, u, v);
        for (int side = 0; side < 2; ++side) {
          const Cell& flux = pencil.flux(side * length);
          if (row.ends[side].beyond == Beyond::wall)
            walls[side].add(flux, pencil.input(side * (length - 1)), eos_, u, v);
          if (row.ends[side].flux == parallel::Mailbox::none) continue;
          double* saved = plan_.fluxes[row.ends[side].flux] + u + N * v;
          for (int f = 0; f < variables; ++f) simd::store(saved + f * N * N, flux[f]);
        }
      }
    }
    for (int side = 0; side < 2; ++side) {
      if (row.ends[side].beyond == Beyond::wall)
        count_outflow(walls[side], end_block(row, side), side);
    }
    count(repairs, dx);
  }

  double* mass_fluxes_of(int leaf) const {
    return records_.mass_fluxes->along(mesh_.position(leaf), axis_);
  }

  void record_mass_fluxes(const SweepPlan::Row& row, const Line& pencil, int u, int v) const {
    for (int b = 0; b < std::ssize(row.leaves); ++b) {
      double* out = mass_fluxes_of(row.leaves[b]) + u + N * v;
      for (int i = 0; i <= N; ++i) simd::store(out + i * N * N, pencil.flux(b * N + i)[0]);
    }
  }

  void count_outflow(const WallFlux<N>& wall, const Block& block, int side) const {
    const double dx = mesh_.domain().cell_size(block.key.depth), outward = 2 * side - 1;
    Outflow out = wall.outflow(mesh_.domain(), block, 2 * axis_ + side);
    if (records_.outer_potential) {
      Vec3 middle = mesh_.domain().box(block.key).centre();
      middle[axis_] += 0.5 * outward * N * dx;
      out.energy += wall.mass() * records_.outer_potential(middle);
    }
    const auto add = [&](int sum, double flux) { tally_.add(sum, outward * flux * dx * dx * dt_); };
    add(mass_out, wall.mass());
    add(energy_out, out.energy);
    for (int a = 0; a < 3; ++a) {
      add(momentum_out + a, out.momentum[a]);
      add(angular_out + a, out.angular_momentum[a]);
    }
  }

  /// Calls visit(index, mean flux) for each variable and coarse cell of a face, from the parcels of
  /// the four finer blocks beyond it.
  template <class Visit>
  void for_each_mean(const std::array<int, 4>& parcels, const Visit& visit) const {
    for (int quarter = 0; quarter < 4; ++quarter) {
      const double* finer = plan_.fluxes[parcels[quarter]];
      const int corner = (quarter & 1) * N / 2 + (quarter >> 1) * N * N / 2;
      for (int f = 0; f < variables; ++f) {
        for (int j = 0; j < N / 2; ++j) {
          for (int i = 0; i < N / 2; ++i) {
            const double* fine = finer + 2 * i + N * (2 * j + N * f);
            visit(corner + i + N * (j + N * f),
                  0.25 * ((fine[0] + fine[1]) + (fine[N] + fine[N + 1])));
          }
        }
      }
    }
  }

  /// Replaces the flux that a coarse end used by the mean of those its finer neighbours used.
  void correct_flux(const SweepPlan::Row& row, int side) const {
    const SweepPlan::End& end = row.ends[side];
    double means[face_values];
    if (end.beyond == Beyond::finer) {
      for_each_mean(end.finer_fluxes, [&](int i, double mean) { means[i] = mean; });
    } else if (end.beyond == Beyond::ahead) {
      const double* entry = &others_.ahead.at(std::size_t{1} * end.entry * face_values);
      for (int i = 0; i < face_values; ++i) means[i] = entry[i] / dt_;
    } else {
      return;
    }
    if (records_.mass_fluxes != nullptr) {
      const int leaf = side == 0 ? row.leaves.front() : row.leaves.back();
      std::copy_n(means, N * N, mass_fluxes_of(leaf) + side * N * N * N);
    }
    Block& block = end_block(row, side);
    const double dx = mesh_.domain().cell_size(block.key.depth);
    const double weight = (side == 0 ? dt_ : -dt_) / dx;
    const double* own = plan_.fluxes[end.flux];
    const int layer = offset(oriented(side * (N - 1), 0, 0));
    const int step_u = offset(oriented(0, 1, 0)), step_v = offset(oriented(0, 0, 1));
    Repairs repairs;
    std::vector<Overdrawn> overdrawn;
    for (int i = 0; i < N * N; ++i) {
      const int cell = layer + i % N * step_u + i / N * step_v;
      typename Line::Values before, change;
      for (int f = 0; f < variables; ++f) {
        before[f] = block.data[fields_[f] * field_stride(N) + cell];
        change[f] = weight * (means[i + N * N * f] - own[i + N * N * f]);
      }
      auto after = Line::corrected(before, change, eos_);
      Conserved<double> gas_before, gas_after;
      std::copy_n(before.begin(), field::gas_count, gas_before.begin());
      std::copy_n(after.begin(), field::gas_count, gas_after.begin());
      if (end.beyond == Beyond::finer) {
        apply_floors(gas_before, gas_after, eos_.is_ideal(), repairs);
        std::ranges::copy(gas_after, after.begin());
      } else if (is_overdrawn(gas_before, gas_after, eos_.is_ideal())) {
        Overdrawn& entry = overdrawn.emplace_back(Overdrawn{cell, {}});
        for (int f = 0; f < field::gas_count; ++f) entry.before[fields_[f]] = before[f];
      }
      for (int f = 0; f < variables; ++f)
        block.data[fields_[f] * field_stride(N) + cell] = after[f];
    }
    if (!overdrawn.empty())
      mix_overdrawn(block, overdrawn, offset(oriented(1 - 2 * side, 0, 0)), eos_.is_ideal(),
                    repairs);
    if (end.beyond == Beyond::ahead) damp_ripples(block, 2 * axis_ + side, eos_.is_ideal());
    count(repairs, dx);
  }

  void count(const Repairs& repairs, double dx) const {
    tally_.add(fallbacks, repairs.fallbacks);
    tally_.add(floors, repairs.floors);
    for (const double density : repairs.added_densities)
      tally_.add(floor_mass, density * dx * dx * dx);
  }

  Mesh& mesh_;
  const EquationOfState& eos_;
  const std::vector<double>& ambient_;
  SweepPlan& plan_;
  double dt_;
  const OtherLevels& others_;
  const GasRecords& records_;
  parallel::GlobalSums& tally_;
  int axis_;
  std::array<int, variables> fields_{};  ///< the block's field for each of the pencil's variables
};

}  // namespace

struct GasSolver::State {
  EquationOfState eos;
  std::vector<double> ambient;  ///< from field::magnetic on
  bool cleans = true;
  std::map<Levels, std::array<SweepPlan, 3>> plans;
  std::map<int, std::array<Register, 3>> registers;  ///< by depth and axis
  parallel::Buffer ghosts, fluxes;
  int generation = -1;
  parallel::PerThread<Pencil> pencils;
  parallel::PerThread<MagneticPencil> magnetic_pencils;
};

GasSolver::GasSolver(const EquationOfState& eos, const GasState& ambient, const Vec3& ambient_field,
                     bool cleans)
    : state_(std::make_unique<State>()) {
  state_->eos = eos;
  const Vec3 stored = ambient_field / gauss_per_unit;
  state_->ambient = {stored.x, stored.y, stored.z, 0};
  for (const double value : conserved_of(eos, ambient)) state_->ambient.push_back(value);
  state_->cleans = cleans;
}
GasSolver::~GasSolver() = default;

GasTally GasSolver::advance(Mesh& mesh, const GasStep& step, const GasRecords& records) {
  State& state = *state_;
  if (std::exchange(state.generation, mesh.generation()) != mesh.generation()) state.plans.clear();
  const bool is_new = !state.plans.contains(step.levels);
  std::array<SweepPlan, 3>& plans = state.plans[step.levels];
  if (is_new)
    parallel::for_each_index(3, [&](int axis) { plans[axis].make(mesh, axis, step.levels); });
  if (records.mass_fluxes != nullptr) records.mass_fluxes->fit(mesh);
  parallel::GlobalSums tally(tally_count);
  Lead lead{.whole = step.lead, .swept = {}, .kick = step.dt / 2, .cleans = state.cleans};
  for (int sweep = 0; sweep < 3; ++sweep) {
    const int axis = step.reversed ? 2 - sweep : sweep;
    SweepPlan& plan = plans[axis];
    plan.ghosts.keep_in(state.ghosts);
    plan.fluxes.keep_in(state.fluxes);
    Register& ahead = state.registers[step.levels.finest][axis];
    const OtherLevels others{step.levels.coarsest, lead,
                             state.registers[step.levels.coarsest - 1][axis], ahead};
    with_block_size(mesh.domain().block_cells, [&](auto n) {
      if (!mesh.domain().contents.magnetised)
        return Sweep<n, Pencil>(mesh, state.eos, state.ambient, plan, step.dt, others, records,
                                tally)
            .run(state.pencils);
      state.magnetic_pencils.for_each(
          [&](MagneticPencil& pencil) { pencil.set_cleaning(state.cleans, sweep == 2); });
      Sweep<n, MagneticPencil>(mesh, state.eos, state.ambient, plan, step.dt, others, records,
                               tally)
          .run(state.magnetic_pencils);
    });
    ahead.clear();
    lead.swept[axis] = step.dt;
  }
  const std::vector<double> totals = tally.totals();
  const auto vector = [&](int first) {
    return Vec3{totals[first], totals[first + 1], totals[first + 2]};
  };
  return {totals[mass_out],
          totals[floor_mass],
          std::llround(totals[fallbacks]),
          std::llround(totals[floors]),
          {vector(momentum_out), vector(angular_out), totals[energy_out]}};
}

}  // namespace infall::solver
