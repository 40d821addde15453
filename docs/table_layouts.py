"""What each generated table holds. A row is known by its fixed texts, which must be unique."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace

from table_values import (Quantity, Row, Style, Table, Value, allowed, at_least, base_cells,
                          combined, decimals, digits, error, expected, loosely, measured, note,
                          particles, percent, signed, whole)

NOT_APPLICABLE = "–"
TWO, THREE, BOUND = digits(2), digits(3), digits(2, trim=True)
PERCENT, PERCENT_BOUND = percent(TWO), percent(BOUND)
SIGNED_PERCENT = signed(PERCENT)
PRESETS = ("quick", "standard", "paper")


@dataclass(frozen=True)
class Line:
    """A quantity, and the check that limits it, if any."""
    label: str
    quantity: Quantity
    style: Style
    check: str | None = None
    bound: Style = BOUND

    def cells(self, run: str) -> Row:
        limit = Value(run, allowed(self.check), self.bound) if self.check else None
        return [Value(run, self.quantity, self.style), limit or NOT_APPLICABLE]


def checked(name: str, label: str = "", style: Style = TWO, bound: Style = BOUND) -> Line:
    return Line(label or name[0].upper() + name[1:], measured(name), style, name, bound)


def share(name: str, label: str = "") -> Line:
    return checked(name, label, PERCENT, PERCENT_BOUND)


def minimum(name: str, label: str = "", style: Style = THREE) -> Line:
    return checked(name, label, style, at_least(BOUND))


def deviation(name: str, label: str) -> Line:
    return Line(label, error(name), SIGNED_PERCENT, name, PERCENT_BOUND)


def largest(label: str, *names: str) -> Line:
    return Line(label, combined(max, *map(measured, names)), PERCENT, names[0], PERCENT_BOUND)


def by_preset(cases: dict[str, list[Line]], presets: Sequence[str] = PRESETS[:2]) -> Table:
    """A row for each quantity of each PROBLEM.CASE, and two columns for each preset."""
    head = ["Case", "Quantity", *(text for p in presets for text in (f"`{p}`", "Allowed"))]
    return Table(head, [
        [f"`{case.split('.')[1]}`", line.label,
         *(cell for preset in presets for cell in line.cells(f"{case}.{preset}"))]
        for case, lines in cases.items() for line in lines])


def by_run(runs: list[tuple[str, str, list[Line]]]) -> Table:
    """A row for each quantity of each run, which is given by its description and its folder."""
    return Table(["Run", "Quantity", "Measured", "Allowed"],
                 [[label, line.label, *line.cells(run)]
                  for label, run, lines in runs for line in lines])


SHU = [deviation("accretion rate [g/s]", "Error of the accretion rate"),
       largest("Largest error of a profile", *(f"{name} profile, largest error"
                                               for name in ("density", "velocity", "mass flux")))]
COLLAPSE = [deviation("tau of collapse", "Error of the time of collapse"),
            share("sink mass error / cloud mass", "Error of the sink's mass / cloud's mass")]
RUNAWAY = [deviation("pace of the runaway", "Error of 4πGρ t² against the spherical reference"),
           deviation("central density of the similarity solution",
                     "The same against the similarity solution"),
           share("density profile, largest error", "Largest error of the density"),
           share("velocity profile, largest error", "Largest error of the velocity")]
STABLE = share("central density error", "Largest change of the central density")
FIRST_SINKS = Line("Time at which the pair forms [t_ff]", note("first sinks [tff]", 0.01),
                   decimals(3))
PAIR = {"mass difference of the pair": "Relative difference of their masses",
        "pair's midpoint / separation": "Offset of their midpoint / separation",
        "change of angular momentum": "Relative change of angular momentum"}
CELLS = Line("Cells along the base grid", base_cells, whole)
FORCE = [checked("largest force error / peak", style=THREE),
         minimum("order of the mean force error")]


def shu() -> Table:
    clouds = {"collapse": "The paper's", "off-centre": "Off the centre", "other-cloud": "Larger",
              "moving": "Moving at Mach 1", "A4": "Much thinner", "A10": "Thinner", "A50": "Denser",
              "expansion-wave": "Expansion wave", "wave-A2.2": "A faster wave",
              "wave-A3": "A still faster wave"}
    waves = ["expansion-wave", "wave-A2.2", "wave-A3"]
    runs = {"quick": ["collapse", "off-centre", "other-cloud", "moving", *waves],
            "standard": ["collapse", "off-centre", "other-cloud", "A4", "A10", "A50", *waves],
            "paper": ["collapse"]}
    # Near equilibrium, round-off moves the rate by up to 0.06% at the quick preset.
    wave_rate = replace(SHU[0], quantity=loosely(SHU[0].quantity, 4))
    rows: list[Row] = []
    for preset, names in runs.items():
        for name in names:
            run = f"sis-shu.{name}.{preset}"
            rows.append([f"`{preset}`", clouds[name],
                         Value(run, note("A", 0), digits(5, trim=True)),
                         Value(run, note("m0", 0), digits(5)),
                         *(wave_rate if name in waves else SHU[0]).cells(run),
                         *SHU[1].cells(run)])
    return Table(["Preset", "Cloud", "A", "m₀", "Rate error", "Allowed", "Profile error",
                  "Allowed"], rows)


PEAK = note("tau_sink at the peak rate", 0.2)


def bonnor_ebert() -> Table:
    rows: list[Row] = []
    for case, presets in ("low-threshold", PRESETS[:2]), ("high-threshold", PRESETS[:2]):
        for preset in presets:
            run = f"bonnor-ebert.{case}.{preset}"
            rows.append([f"`{case}`", f"`{preset}`", *COLLAPSE[0].cells(run),
                         Value(run, measured("order of the time of collapse"), TWO),
                         *COLLAPSE[1].cells(run), Value(run, PEAK, TWO)])
    return Table(["Case", "Preset", "Time error", "Allowed", "Order", "Mass error", "Allowed",
                  "τ_sink at the peak rate"], rows)


def bonnor_ebert_and_paper() -> Table:
    delay, tenths = note("tau from threshold to sink"), percent(decimals(1))
    lines = [
        ("τ from the threshold to the sink", delay, TWO, NOT_APPLICABLE),
        ("τ from the threshold to the peak rate", combined(operator.add, delay, PEAK), TWO,
         "About 0.3"),
        ("Accreted by the peak", note("accreted by the peak", 0.2), tenths, "12%"),
        ("Accreted 0.3 after the threshold", note("accreted 0.3 after the threshold", 0.02), tenths,
         "12%"),
        ("Accreted 1.62 after the sink forms", note("accreted by tau_sink = 1.62", 0.01), tenths,
         "64%"),
        ("Accreted 1.62 after the threshold", note("accreted 1.62 after the threshold", 0.01),
         tenths, "64%")]
    return Table(["Quantity", "`quick`", "`standard`", "The paper"], [
        [label, *(Value(f"bonnor-ebert.low-threshold.{preset}", quantity, style)
                  for preset in PRESETS[:2]), published]
        for label, quantity, style, published in lines])


def boss_bodenheimer() -> Table:
    runs = [f"boss-bodenheimer.{name}" for name in (*(f"binary.{p}" for p in PRESETS),
                                                    "confined.standard")]
    mass, midpoint, momentum = PAIR
    lines = [
        (FIRST_SINKS, "1.26"),
        (checked(mass, PAIR[mass], digits(1)), NOT_APPLICABLE),
        (checked(midpoint, PAIR[midpoint], digits(1)), NOT_APPLICABLE),
        (share(momentum, PAIR[momentum]), "2%"),
        (Line("Contrast of the bar at 1.29 t_ff", note("bar contrast at 1.29 tff", 0.2), TWO),
         NOT_APPLICABLE),
        (Line("Time of a third sink [t_ff]", note("third sink [tff]"), THREE), "After 1.29"),
        (Line("Time of a merger [t_ff]", note("first merger [tff]"), THREE), "1.33"),
        (Line("Share of the core in sinks at the end", note("accreted fraction at the end"),
              percent(decimals(1))), "23%")]
    return Table(["Quantity", *(f"`{p}`" for p in PRESETS), "`confined` at `standard`",
                  "The paper"],
                 [[line.label, *(Value(run, line.quantity, line.style) for run in runs), published]
                  for line, published in lines])


CLUSTERS = [("Mesh", "`paper`", "1", "cluster.cluster.paper"),
            ("Mesh", "`standard`", "1", "cluster.cluster.standard"),
            ("Mesh", "`standard`", "2", "cluster.seed-2.standard"),
            ("Mesh", "`standard`", "3", "cluster.seed-3.standard"),
            ("Mesh", "`quick`", "1", "cluster.cluster.quick"),
            ("SPH", "`standard`", "1", "cluster.cluster.sph.standard"),
            ("SPH", "`standard`", "2", "cluster.seed-2.sph.standard"),
            ("SPH", "`standard`", "3", "cluster.seed-3.sph.standard"),
            ("SPH", "`quick`", "1", "cluster.cluster.sph.quick")]


def cluster_growth(name: str, least: float, style: Style, flash: str, sph: str) -> Table:
    times = ("0.8", "0.9", "1.0", "1.1")
    rows: list[Row] = [[code, NOT_APPLICABLE, NOT_APPLICABLE, *values.split()] for code, values
                       in (("The paper's FLASH", flash), ("The paper's SPH", sph))]
    rows += [[*labels, *(Value(run, note(name.format(time), 0.2, least), style) for time in times)]
             for *labels, run in CLUSTERS]
    return Table(["Method", "Preset", "Seed", *(f"{time} t_ff" for time in times)], rows)


def cluster_checks() -> Table:
    columns = [(measured("time to accrete 4.9% [tff]"), decimals(2)),
               (note("unresolved mass outside sinks / cloud", 0.2), percent(decimals(0))),
               (measured("unresolved collapsing mass / Jeans mass"), decimals(1)),
               (note("KS probability, Salpeter's slope", least=0.5), decimals(2))]
    return Table(["Preset", "Seed", "Time to accrete 4.9% [t_ff]", "Unresolved share",
                  "Of that, collapsing [Jeans masses]", "KS probability"],
                 [[preset, seed, *(Value(run, *column) for column in columns)]
                  for method, preset, seed, run in CLUSTERS if method == "Mesh"])


def cluster_start() -> Table:
    ratio = "kinetic / gravitational energy"
    return by_preset({"cluster.cluster": [
        checked("slope of the spectrum", style=THREE), checked("compressive share of the power"),
        checked(ratio, style=THREE, bound=PERCENT_BOUND)]})


def threshold_only() -> Table:
    return by_run([("`threshold-only` at `quick`", "cluster.threshold-only.quick", [
        minimum("sinks / those with all checks", "Number of sinks / that with all checks", whole),
        checked("their mass / that with all checks", "Mass in sinks / that with all checks", THREE,
                at_least(THREE))])])


ENERGY, PERIAPSIS = checked("energy error"), checked("periapsis shift [degrees]")


def orbits() -> Table:
    def period(name: str, label: str, style: Style = TWO, bound: Style = BOUND) -> Line:
        return Line(label, combined(abs, error(name)), style, name, bound)

    def count(name: str) -> Line:
        return Line(name.capitalize(), note(name, 0), whole)

    pair = period("mean period [s]", "Period error")
    sinks = (1, 2, 3)
    return by_preset({
        "orbits.circular": [count("orbits"), checked("radius error"), ENERGY, pair],
        "orbits.elliptical": [count("orbits"), PERIAPSIS, ENERGY, pair,
                              checked("angular momentum error")],
        "orbits.oscillation": [count("passages"), ENERGY, pair],
        "orbits.static-sphere": [
            count("inner orbits"), *(share(f"sink {n}: radius error") for n in sinks),
            *(period(f"sink {n}: mean period [s]", f"Sink {n}: period error", PERCENT,
                     PERCENT_BOUND) for n in sinks)]}, PRESETS)


def eccentric_orbits() -> Table:
    return by_run([
        ("Sixth order; 30 and 0.01 M☉, 200 AU apart", "orbits.eccentric.quick",
         [PERIAPSIS, ENERGY]),
        ("Leapfrog; two of 1 M☉", "orbits.eccentric-leapfrog.quick", [PERIAPSIS, ENERGY])])


def shocks() -> Table:
    lengths = [checked(f"{name} [base cells]", style=THREE)
               for name in ("shift", "L1 error", "shift, adaptive", "L1 error, adaptive")]
    lines = [CELLS, *lengths, minimum("order of the density's L1 error"),
             checked("difference between axes")]
    return by_preset({"methods.sod": lines, "methods.isothermal-shock": lines})


def waves() -> Table:
    fields = ("density", "velocity")
    lines = [CELLS, *(checked(f"{field} error / amplitude", style=THREE) for field in fields),
             *(minimum(f"order of the {field} error") for field in fields)]
    return by_preset({f"methods.{case}": lines
                      for case in ("sound-wave", "jeans-wave", "jeans-growth")})


def gravity() -> Table:
    poisson = [CELLS, FORCE[0], checked("largest potential error / peak", style=THREE), FORCE[1],
               minimum("order of the largest force error")]
    orders = ("contraction rate", "density error", "mean density")
    free_fall = [CELLS, *(checked(f"relative {field} error", style=THREE)
                          for field in ("density", "velocity")),
                 *(minimum(f"order of the {name}") for name in orders),
                 Line("Largest relative density error", note("largest relative density error"),
                      THREE)]
    return by_preset({f"methods.poisson-{shape}": poisson for shape in ("sphere", "face", "mode")}
                     | {"methods.free-fall": free_fall})


def contacts_and_sinks() -> Table:
    def against_exact(name: str, label: str) -> list[Line]:
        return [checked(name, label, digits(5), PERCENT_BOUND),
                Line("Its exact value", expected(name), digits(5))]

    return by_preset({
        "methods.contact": [CELLS, *(checked(f"largest {name}{gas}") for gas in ("", ", ideal gas")
                                     for name in ("Mach number", "change of density"))],
        "methods.colliding-flows": [
            CELLS, checked("sinks formed", style=whole), minimum("layer density / threshold"),
            minimum("sinks with the checks off", style=whole),
            *against_exact("layer density without gravity [g/cm^3]",
                           "Layer density without gravity [g cm⁻³]")],
        "methods.moving-sink": [
            CELLS, checked("momentum drift / the sink's"),
            minimum("momentum exchanged / the sink's"),
            *against_exact("first acceleration [cm/s^2]", "First acceleration [cm s⁻²]")]})


EVRARD = [*(share(f"error of the {kind} energy / |W|", f"Error of the {kind} energy / W")
            for kind in ("kinetic", "thermal")),
          share("error of the enclosed mass / cloud"),
          share("change of energy / |W|", "Change of the total energy / W")]


def larson_penston() -> Table:
    return by_preset({"sis-shu.larson-penston": [
        checked("time of formation [R / c]", "Time of formation after the singularity [R / c_s]"),
        SHU[0], deviation("sink's mass [g]", "Error of the sink's mass")]})


def accretion() -> Table:
    return by_preset({
        "accretion.bondi": [SHU[0], share("density profile, largest error")],
        "accretion.bondi-hoyle": [share("change of the rate if the sink moves")],
        "accretion.disc": [share("accreted share of the disc"),
                           minimum("order of the accreted share", style=TWO),
                           share("change of angular momentum")],
        "accretion.friction": [deviation("drag [dyn]", "Error of the drag")]})


def tree() -> Table:
    return by_preset({f"methods.poisson-{shape}.tree": FORCE for shape in ("sphere", "face")})


def tree_collapse() -> Table:
    return by_run([("One finer level", "sis-shu.tree.quick", SHU),
                   ("Three finer levels", "sis-shu.tree.three-levels", SHU)])


C_SHOCK = largest("Largest error of density, velocity or field", *(
    f"largest error of the {name}"
    for name in ("density", "velocity", "transverse velocity", "transverse field")))
SINK = [minimum("sinks formed", style=whole),
        Line("Time of the first sink [t_ff]", note("first sink [tff]", 0.01), THREE)]
NO_SINK = checked("sinks formed", "Sinks formed in 2 t_ff", whole)


def magnetised() -> Table:
    rise = combined(lambda first, last: last / first - 1,
                    note("central mass-to-flux / critical", 0), note("the same at the end", 0.005))
    return by_preset({
        "magnetised.alfven-wave": [
            checked("field error / amplitude"), minimum("order of the field error"),
            minimum("order of the velocity error"), checked("divergence error")],
        "magnetised.shock-tube": [checked("shift [base cells]"), checked("L1 error [base cells]"),
                                  minimum("order of the L1 error")],
        "magnetised.field-loop": [
            checked("L1 error [base cells]"), checked("field along the axis [base cells]"),
            Line("Magnetic energy kept", note("energy kept", 0.01), PERCENT)],
        "magnetised.c-shock": [C_SHOCK],
        "magnetised.alfven-damping": [deviation("damping rate [1/s]", "Error of the damping rate")],
        "magnetised.core": [
            *SINK, checked("relative drift of total mass", style=digits(1)),
            checked("divergence below the threshold", "Divergence error before the threshold"),
            Line("Largest divergence error", note("largest divergence error", 0.3), TWO)],
        "magnetised.subcritical-core": [
            NO_SINK, Line("Rise of the central mass-to-flux ratio", rise, PERCENT)]})


def magnetised_variants() -> Table:
    return by_run([
        ("`c-shock`, Alfvén Mach number 10", "magnetised.c-shock.strong.quick", [C_SHOCK]),
        ("`core`, μ = 1.35", "magnetised.core.near-critical.quick", SINK),
        ("`subcritical-core`, μ = 0.9", "magnetised.subcritical-core.near-critical.quick",
         [NO_SINK])])


def cloud() -> Table:
    return by_run([
        ("`core`", "cloud.core.quick", [
            deviation("first mass / problem.mass", "Error of the first mass"),
            Line("Time of the first sink [t_ff]", note("first sink [tff]", 0.02), TWO),
            minimum("cells per Jeans length at a sink", style=TWO)]),
        ("`file`", "cloud.file.quick", [
            checked("mass mapped / the file's - 1", "Relative error of the mapped mass", digits(1)),
            checked("momentum mapped - the file's / (M v)", "That of the momentum", digits(1)),
            checked("change of angular momentum / (M R v_ff)")])])


def driven_box() -> Table:
    def lines(variance: Quantity) -> list[Line]:
        return [
            Line("Mach number, of 5", measured("Mach number"), THREE),
            Line("Injected power [M v² / t_turb]",
                 measured("injected power / (M v^2 / tturb)"), TWO),
            Line("b", measured(b), TWO),
            Line("Variance of ln ρ, over ln(1 + b² M²)", variance, TWO)]

    b, ratio = "b in ln <rho^2> = ln(1 + b^2 M^2)", "variance of ln rho / ln(1 + b^2 M^2)"
    forces = [("Solenoidal, b = 1/3", "cloud.driven-box", lines(measured(ratio))),
              ("Compressive, b = 1", "cloud.driven-box.compressive", lines(note(ratio, 0.3)))]
    return Table(["Force", "Quantity", "32³ cells", "64³ cells"], [
        [label, line.label, *(Value(f"{run}.{p}", line.quantity, line.style) for p in PRESETS[:2])]
        for label, run, of_force in forces for line in of_force])


def sph() -> Table:
    count = Line("Particles", particles, whole)
    l1_error = checked("L1 error [cm]", "L1 error / tube's length")
    return by_preset({
        "methods.sod.sph": [count, l1_error, checked("density's L1 error at h = 0 [cm]",
                                                     "The density's, extrapolated to h = 0")],
        "methods.isothermal-shock.sph": [count, l1_error],
        "methods.evrard.sph": [count, *EVRARD],
        "sis-shu.collapse.sph": [count, *SHU],
        "bonnor-ebert.low-threshold.sph": [count, *COLLAPSE],
        "bonnor-ebert.subcritical.sph": [STABLE],
        "boss-bodenheimer.binary.sph": [count, FIRST_SINKS,
                                        *(share(name, label) for name, label in PAIR.items())]})


PAGES = {
    "verification.md": {
        "shu": shu(),
        "larson-penston": larson_penston(),
        "accretion": accretion(),
        "bonnor-ebert": bonnor_ebert(),
        "stable-sphere": by_preset({"bonnor-ebert.subcritical": [STABLE]}),
        "runaway": by_preset({"bonnor-ebert.runaway": RUNAWAY}),
        "bonnor-ebert-and-paper": bonnor_ebert_and_paper(),
        "boss-bodenheimer": boss_bodenheimer(),
        "cluster-sinks": cluster_growth("sinks at {} tff", 3, whole, "5 15 32 49", "5 17 48 61"),
        "cluster-masses": cluster_growth("their mass at {} tff [Msun]", 0.5, decimals(1),
                                         "0.9 4.9 14.5 26.3", "0.7 4.9 20.0 36.7"),
        "cluster-checks": cluster_checks(),
        "cluster-start": cluster_start(),
        "threshold-only": threshold_only(),
        "orbits": orbits(),
        "eccentric-orbits": eccentric_orbits(),
        "shocks": shocks(),
        "waves": waves(),
        "gravity": gravity(),
        "evrard": by_preset({"methods.evrard": EVRARD}),
        "contacts-and-sinks": contacts_and_sinks(),
        "tree": tree(),
        "tree-collapse": tree_collapse(),
        "cloud": cloud(),
        "driven-box": driven_box(),
        "magnetised": magnetised(),
        "magnetised-variants": magnetised_variants()},
    "sph.md": {"sph": sph()}}
