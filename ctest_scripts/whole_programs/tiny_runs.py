"""For every problem, runs of under a second that still do all that the problem does."""

from dataclasses import dataclass, replace

from harness import settings


@dataclass(frozen=True)
class TinyRun:
    problem: str
    case: str
    assignments: str  # separated by blanks
    steps: int
    events: str  # the counters of results.json that must rise, separated by blanks

    @property
    def program(self) -> str:
        return f"infall-{self.problem}"

    def command(self, *assignments: str) -> list[str]:
        return [self.program, "--case", self.case, "--no-check",
                *settings("step.per_level=false", *self.assignments.split(),
                          f"run.max_steps={self.steps}", *assignments)]

    def per_level(self, steps: int, more: str = "") -> "TinyRun":
        return replace(self, assignments=f"{self.assignments} step.per_level=true {more}",
                       steps=steps, events=f"{self.events} substeps")


# A moving sink crosses blocks and ranks, and takes the refinement with it.
MOVING_SINK = TinyRun(
    "sis-shu", "collapse",
    "mesh.base_cells=16 mesh.levels=2 mesh.box_size=[1.6e17,1.6e17,1.6e17] run.end_time=3e11 "
    "refinement.jeans_cells=0 refinement.sink_cells=0 "
    "problem.offset=[-1.3e16,1.2e16,1.1e16] problem.bulk_velocity=[1e5,1e4,-2e4]",
    steps=24, events="regrids sinks_created")

TINY_RUNS = [
    MOVING_SINK,
    replace(MOVING_SINK, assignments=f"{MOVING_SINK.assignments} gravity.solver=tree"),
    TinyRun("bonnor-ebert", "low-threshold",
            "mesh.base_cells=16 refinement.jeans_cells=3 refinement.sink_cells=0 "
            "problem.accretion_cells=1.2 problem.threshold=10 problem.overdensity=4",
            steps=40, events="regrids sinks_created"),
    # Polytropic gas, in the paper's methods.
    TinyRun("boss-bodenheimer", "confined",
            "mesh.base_cells=16 mesh.levels=1 refinement.jeans_cells=2.6 refinement.interval=2 "
            "problem.outer_pressure=0.1 sinks.integrator=leapfrog sinks.gas_force=cic",
            steps=30, events="regrids sinks_created"),
    # Sinks form by the dozen, and there are enough for their far field to be interpolated.
    TinyRun("cluster", "threshold-only",
            "mesh.base_cells=16 mesh.levels=1 refinement.jeans_cells=2 problem.field_cells=16 "
            "sinks.accretion_cells=1.5 sinks.merging=true sinks.most_exact_sinks=30",
            steps=24, events="regrids sinks_created mergers"),
    # Ideal gas, refined on shocks.
    TinyRun("methods", "sod", "mesh.base_cells=64 refinement.shocks=true run.companions=false",
            steps=20, events="regrids"),
    # Gravity's work on an ideal gas, through level boundaries.
    TinyRun("methods", "evrard", "mesh.base_cells=16 refinement.sink_cells=0", steps=8,
            events="cell_updates"),
    # Periodic gravity, in large blocks.
    TinyRun("methods", "moving-sink",
            "mesh.base_cells=32 mesh.block_cells=16 run.companions=false",
            steps=8, events="sink_substeps"),
    # A sink in a refined, magnetised core with ambipolar diffusion.
    TinyRun("magnetised", "core",
            "mesh.base_cells=16 mesh.levels=1 refinement.jeans_cells=3 problem.mass_to_flux=6 "
            "sinks.accretion_cells=1.5 field.ambipolar_diffusion=true field.ion_coefficient=3e-15 "
            "sinks.most_alfven_speed=5e4",
            steps=40, events="regrids sinks_created ambipolar_stages alfven_limited_cells"),
    # Magnetised polytropic gas.
    TinyRun("boss-bodenheimer", "confined",
            "mesh.base_cells=16 mesh.levels=1 refinement.jeans_cells=2.6 refinement.interval=2 "
            "problem.outer_pressure=0.1 problem.field_strength=2e-5",
            steps=40, events="regrids sinks_created"),
    # Turbulence tangles a field.
    TinyRun("cluster", "cluster",
            "mesh.base_cells=16 mesh.levels=1 refinement.jeans_cells=2 problem.field_cells=16 "
            "sinks.accretion_cells=1.5 problem.field_strength=2e-5",
            steps=50, events="regrids sinks_created"),
    # Magnetised ideal gas, through level boundaries.
    TinyRun("magnetised", "alfven-wave", "mesh.base_cells=32 run.companions=false",
            steps=8, events="cell_updates"),
    # Each recipe, with a sink that crosses blocks and ranks.
    *(TinyRun("accretion", "bondi",
              f"sinks.accretion_recipe={recipe} problem.gamma=1.2 problem.bondi_cells=8 "
              "mesh.base_cells=16 mesh.levels=1 refinement.sink_cells=0 run.end_time=2e13 "
              "problem.offset=[3.61e18,1e16,0] problem.bulk_velocity=[7e4,0,0]",
              steps=10, events="cell_updates")
      for recipe in ("bondi-hoyle", "flux", "ghost-cells", "hybrid")),
    # Driven turbulence, in which gravity, refinement and sinks begin on the way.
    TinyRun("cloud", "driven-box",
            "mesh.base_cells=16 problem.mass=2e36 problem.solenoidal_weight=0.3 "
            "problem.gravity_time=1e12 refinement.jeans_cells=1.5 sinks.accretion_cells=1.5",
            steps=30, events="regrids sinks_created"),
    # One block, so that some ranks have none.
    TinyRun("orbits", "elliptical", "", steps=20, events="sink_substeps"),
    TinyRun("orbits", "static-sphere", "mesh.base_cells=16 mesh.levels=2 refinement.jeans_cells=0",
            steps=30, events="regrids"),
]


def row_of(problem: str, case: str) -> TinyRun:
    return next(run for run in TINY_RUNS if (run.problem, run.case) == (problem, case))


TINY_RUNS += [
    # Regrids and a new sink while coarse levels wait, and no fine level at a wall.
    MOVING_SINK.per_level(8, "mesh.base_cells=32 mesh.levels=3 run.end_time=1e12"),
    # Many sinks, which merge.
    row_of("cluster", "threshold-only").per_level(24),
    row_of("methods", "sod").per_level(12),
    row_of("methods", "evrard").per_level(6, "mesh.base_cells=32"),
    TinyRun("methods", "jeans-wave", "mesh.base_cells=32 run.companions=false", steps=0,
            events="cell_updates").per_level(6),
    row_of("magnetised", "alfven-wave").per_level(6),
    row_of("accretion", "bondi").per_level(6, "mesh.levels=2"),
]

# Forms a sink and reaches its end in a tenth of a second. It is too coarse to pass its checks.
SMALLEST = ["infall-sis-shu", *settings("mesh.base_cells=8", "mesh.levels=1")]
