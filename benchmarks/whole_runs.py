#!/usr/bin/env python3
"""Times whole runs of the built programs, and prints the figures of docs/performance.md."""

import argparse
import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, stdev
from typing import Any, Callable, Sequence

STEP_PARTS = ("gas", "gravity", "sinks", "regrid", "survey")

CORE = ["mesh.base_cells=64", "mesh.box_size=[1.2e17,1.2e17,1.2e17]", "refinement.jeans_cells=8"]
DEEP_SHU = ["mesh.levels=8", "run.end_time=4.801e9"]


@dataclass
class Run:
    performance: dict[str, Any]
    history: list[dict[str, str]]
    finest_steps: int

    @property
    def step_seconds(self) -> float:
        """Wall time without the set-up and the files."""
        return sum(self.performance["seconds_by_part"].get(part, 0) for part in STEP_PARTS)

    @property
    def most_cells(self) -> int:
        return max(int(row["cells"]) for row in self.history)

    def summary(self) -> str:
        cpu, updates = self.performance["cpu_seconds"], self.performance["cell_updates"]
        parts = self.performance["seconds_by_part"]
        shares = ", ".join(f"{part} {seconds / sum(parts.values()):.0%}"
                           for part, seconds in parts.items())
        return (f"{cpu:.1f} CPU s, {self.finest_steps} steps of the finest level, "
                f"{self.most_cells / 1e6:.2f} M cells at most, "
                f"{updates / cpu / 1e6:.1f} M updates per CPU s\n  {shares}")


@dataclass
class Bench:
    programs: Path
    scratch: Path
    rounds: int

    def run(self, problem: str, preset: str, keys: Sequence[str], threads: int | None = 1,
            launcher: Sequence[str] = ()) -> Run:
        """With None for `threads`, the program chooses."""
        out = Path(tempfile.mkdtemp(dir=self.scratch))
        command = [*launcher, str(self.programs / f"infall-{problem}"), "--preset", preset,
                   "--no-check", "--out", str(out), "--set", "run.snapshot_times=[]"]
        for key in keys:
            command += ["--set", key]
        environment = {name: value for name, value in os.environ.items() if "OMP_" not in name}
        if threads is not None:
            environment["OMP_NUM_THREADS"] = str(threads)
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        if done.returncode != 0:
            raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr}")
        results = json.loads((out / "results.json").read_text())
        with (out / "history.csv").open() as history:
            run = Run(results["performance"], list(csv.DictReader(history)),
                      results["counters"].get("substeps", results["counters"]["steps"]))
        shutil.rmtree(out)
        return run


def refined_cloud(base_cells: int, block_cells: int, steps: int) -> list[str]:
    """The first steps of the cluster, with the whole cloud two levels above the base."""
    return [f"mesh.base_cells={base_cells}", f"mesh.block_cells={block_cells}",
            f"refinement.jeans_cells={base_cells / 2}", "problem.field_cells=32",
            f"run.max_steps={steps}"]


def nested_sphere(reach: int, steps: int) -> list[str]:
    """The first steps of Shu's sphere on 8 levels, each of which spans twice `reach` cells."""
    return [f"mesh.base_cells={4 * reach}", f"refinement.sink_cells={reach}", "mesh.levels=8",
            "step.most_substeps=8", f"run.max_steps={steps}"]


def depth(bench: Bench) -> None:
    """Three collapses on 64^3 cells, with one step for all levels and with one for each"""
    for name, problem, keys in [
            ("Shu, 8 levels", "sis-shu", DEEP_SHU),
            ("Boss-Bodenheimer, 6 levels", "boss-bodenheimer",
             [*CORE, "mesh.levels=6", "sinks.density_threshold=1e-11", "run.end_time=1.2985 tff"]),
            ("Boss-Bodenheimer, 3 levels", "boss-bodenheimer", [*CORE, "run.end_time=1.3 tff"])]:
        for way in "step.per_level=false", "step.per_level=true":
            print(f"  {name}, {way}: {bench.run(problem, 'standard', [*keys, way]).summary()}",
                  flush=True)


def shu(bench: Bench) -> None:
    """The singular isothermal sphere at standard"""
    print(" ", bench.run("sis-shu", "standard", []).summary())


def cores(bench: Bench) -> None:
    """The speed of the steps on two cores over that on one, with its standard error"""
    def seconds(keys: list[str], threads: int = 1, launcher: Sequence[str] = ()) -> float:
        problem, preset = ("sis-shu", "standard") if keys == DEEP_SHU else ("cluster", "quick")
        return bench.run(problem, preset, keys, threads, launcher).step_seconds

    def seconds_side_by_side(keys: list[str]) -> float:
        """Runs that share only the machine, which shows the most that it has to give."""
        with ThreadPoolExecutor() as pool:
            return fmean(pool.map(seconds, [keys, keys])) / 2

    clouds: dict[str, list[str]] = {
        "Shu, 8 levels": DEEP_SHU,
        "blocks of 16": refined_cloud(48, 16, 12), "blocks of 8": refined_cloud(48, 8, 12),
        "the quick cluster": []}
    for name, keys in clouds.items():
        # A shared host's cores change speed from second to second, so the ways take turns.
        one, *ways = zip(*[(seconds(keys), seconds(keys, 2),
                            seconds(keys, 1, ["mpirun", "-n", "2"]), seconds_side_by_side(keys))
                           for _ in range(bench.rounds)])
        print(f"  {name}, {fmean(one):.1f} s on one core:")
        for way, two in zip(("two threads", "two ranks", "two separate runs"), ways):
            ratios = [a / b for a, b in zip(one, two)]
            print(f"    {way} {fmean(one) / fmean(two):.2f} "
                  f"± {stdev(ratios) / len(ratios) ** 0.5:.2f}; "
                  f"single rounds {min(ratios):.2f} to {max(ratios):.2f}", flush=True)


def busy(bench: Bench) -> None:
    """The wall time of the default threads over that of one, while every core has other work"""
    others = [subprocess.Popen([sys.executable, "-c", "while True: pass"])
              for _ in range(os.cpu_count() or 1)]
    try:
        keys = ["run.case=larson-penston"]
        one, default = zip(*[[bench.run("sis-shu", "quick", keys, threads).step_seconds
                              for threads in (1, None)] for _ in range(bench.rounds)])
    finally:
        for other in others:
            other.kill()
    print(f"  {fmean(default) / fmean(one):.2f}, of {fmean(one):.1f} s")


def size(bench: Bench) -> None:
    """Peak memory, files included, and the cost of a step as the mesh grows"""
    for block_cells in (16, 8):
        for base_cells in (32, 48, 112):
            run = bench.run("cluster", "quick", refined_cloud(base_cells, block_cells, 8))
            print(f"  blocks of {block_cells}, {run.most_cells / 1e6:.1f} M cells: "
                  f"{run.performance['peak_memory_bytes'] / run.most_cells:.0f} bytes a cell, "
                  f"{1e9 * run.step_seconds / run.performance['cell_updates']:.0f} ns an update")
    run = bench.run("sis-shu", "standard", nested_sphere(48, 2))
    print(f"  a step for each level, {run.most_cells / 1e6:.1f} M cells: "
          f"{run.performance['peak_memory_bytes'] / run.most_cells:.0f} bytes a cell")


def messages(bench: Bench) -> None:
    """What a rank sends in a step, from Open MPI's own counters; the mean over the ranks"""
    def sent(ranks: int, steps: int, is_deep: bool) -> tuple[dict[str, list[float]], Run]:
        log = bench.scratch / "sent"
        work = (("sis-shu", "standard", nested_sphere(32, steps)) if is_deep else
                ("cluster", "quick", refined_cloud(64, 16, steps)))
        run = bench.run(*work, launcher=[
            "mpirun", "-n", str(ranks), "--oversubscribe", "--mca", "pml_monitoring_enable", "2",
            "--mca", "pml_monitoring_enable_output", "3", "--mca", "pml_monitoring_filename",
            str(log)])
        totals = {"E": [0.0, 0.0], "I": [0.0, 0.0]}
        for rank in range(ranks):
            for line in Path(f"{log}.{rank}.prof").read_text().splitlines():
                kind, *words = line.split()
                if kind in totals:
                    totals[kind][0] += int(words[4]) / ranks
                    totals[kind][1] += int(words[2]) / ranks
        return totals, run

    for ranks, is_deep in (8, False), (32, False), (8, True):
        (before, first), (after, run) = sent(ranks, 2, is_deep), sent(ranks, 6, is_deep)
        steps = run.finest_steps - first.finest_steps
        updates = (run.performance["cell_updates"] - first.performance["cell_updates"]) / steps
        print(f"  {ranks} ranks, {updates / ranks:,.0f} updates each in a step of the finest level"
              f"{', with a step for each level' if is_deep else ''}:")
        for kind, name in (("E", "to neighbours"), ("I", "in collectives")):
            count, length = ((b - a) / steps for a, b in zip(before[kind], after[kind]))
            print(f"    {count:.0f} messages and {length / 1e6:.2f} MB {name}")


FIGURES: dict[str, Callable[[Bench], None]] = {
    figure.__name__: figure
    for figure in (depth, shu, cores, busy, size, messages)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figures", nargs="*", help=f"any of {', '.join(FIGURES)}; by default all")
    parser.add_argument("--programs", type=Path, help="the folder of the built programs",
                        default=Path(__file__).resolve().parent.parent / "build" / "bin")
    parser.add_argument("--rounds", type=int, default=8,
                        help="how often cores and busy time each way (default %(default)s)")
    arguments = parser.parse_args()
    if arguments.rounds < 2:
        parser.error("--rounds must be at least 2, to give an error")
    if unknown := set(arguments.figures) - set(FIGURES):
        parser.error(f"no such figure: {', '.join(sorted(unknown))}")
    if not (arguments.programs / "infall-cluster").exists():
        parser.error(f"{arguments.programs} lacks the programs; make them with ./run build")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.figures or FIGURES:
            print(f"{name}: {FIGURES[name].__doc__}", flush=True)
            FIGURES[name](Bench(arguments.programs, Path(scratch), arguments.rounds))


if __name__ == "__main__":
    main()
