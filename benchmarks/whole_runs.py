#!/usr/bin/env python3
"""Times whole runs of the built programs, and prints the figures of docs/performance.md."""

import argparse
import csv
import json
import os
import shutil
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, stdev
from typing import Any, Callable, Sequence

STEP_PARTS = ("gas", "gravity", "sinks", "regrid", "survey")


@dataclass
class Run:
    performance: dict[str, Any]
    history: list[dict[str, str]]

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
        return (f"{cpu:.1f} CPU s, {self.history[-1]['step']} steps, "
                f"{self.most_cells / 1e6:.2f} M cells at most, "
                f"{updates / cpu / 1e6:.1f} M updates per CPU s\n  {shares}")


@dataclass
class Bench:
    programs: Path
    scratch: Path
    rounds: int

    def run(self, problem: str, preset: str, keys: Sequence[str], threads: int = 1,
            launcher: Sequence[str] = ()) -> Run:
        out = Path(tempfile.mkdtemp(dir=self.scratch))
        command = [*launcher, str(self.programs / f"infall-{problem}"), "--preset", preset,
                   "--no-check", "--out", str(out), "--set", "run.snapshot_times=[]"]
        for key in keys:
            command += ["--set", key]
        done = subprocess.run(command, env=os.environ | {"OMP_NUM_THREADS": str(threads)},
                              capture_output=True, text=True)
        if done.returncode != 0:
            raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr}")
        with (out / "history.csv").open() as history:
            run = Run(json.loads((out / "results.json").read_text())["performance"],
                      list(csv.DictReader(history)))
        shutil.rmtree(out)
        return run


def refined_cloud(base_cells: int, block_cells: int, steps: int) -> list[str]:
    """The first steps of the cluster, with the whole cloud two levels above the base."""
    return [f"mesh.base_cells={base_cells}", f"mesh.block_cells={block_cells}",
            f"refinement.jeans_cells={base_cells / 2}", "problem.field_cells=32",
            f"run.max_steps={steps}"]


def collapse(bench: Bench) -> None:
    """Boss-Bodenheimer to 1.3 t_ff, on 64^3 cells and 3 levels with a finest cell of 15.7 AU"""
    run = bench.run("boss-bodenheimer", "standard", [
        "mesh.base_cells=64", "mesh.box_size=[1.2e17,1.2e17,1.2e17]", "refinement.jeans_cells=8",
        "run.end_time=1.3 tff"])
    first = next(row for row in run.history if row["sinks"] != "0")
    time = 1.3 * float(first["time"]) / float(run.history[-1]["time"])
    print(f"  {run.summary()}\n  {first['sinks']} sinks form at {time:.3f} t_ff")


def shu(bench: Bench) -> None:
    """The singular isothermal sphere at standard"""
    print(" ", bench.run("sis-shu", "standard", []).summary())


def cores(bench: Bench) -> None:
    """The speed of the steps on two cores over that on one, with its standard error"""
    def seconds(keys: list[str], threads: int = 1, launcher: Sequence[str] = ()) -> float:
        return bench.run("cluster", "quick", keys, threads, launcher).step_seconds

    def seconds_side_by_side(keys: list[str]) -> float:
        """Runs that share only the machine, which shows the most that it has to give."""
        with ThreadPoolExecutor() as pool:
            return fmean(pool.map(seconds, [keys, keys])) / 2

    clouds: dict[str, list[str]] = {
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


def size(bench: Bench) -> None:
    """Peak memory, files included, and the cost of a step as the mesh grows"""
    for block_cells in (16, 8):
        for base_cells in (32, 48, 112):
            run = bench.run("cluster", "quick", refined_cloud(base_cells, block_cells, 8))
            print(f"  blocks of {block_cells}, {run.most_cells / 1e6:.1f} M cells: "
                  f"{run.performance['peak_memory_bytes'] / run.most_cells:.0f} bytes a cell, "
                  f"{1e9 * run.step_seconds / run.performance['cell_updates']:.0f} ns an update")


def messages(bench: Bench) -> None:
    """What a rank sends in a step, from Open MPI's own counters; the mean over the ranks"""
    def sent(ranks: int, steps: int) -> tuple[dict[str, list[float]], Run]:
        log = bench.scratch / "sent"
        run = bench.run("cluster", "quick", refined_cloud(64, 16, steps), launcher=[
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

    for ranks in (8, 32):
        (before, _), (after, run) = sent(ranks, 2), sent(ranks, 6)
        print(f"  {ranks} ranks of {run.most_cells / ranks:,.0f} cells:")
        for kind, name in (("E", "to neighbours"), ("I", "in collectives")):
            count, length = ((b - a) / 4 for a, b in zip(before[kind], after[kind]))
            print(f"    {count:.0f} messages and {length / 1e6:.2f} MB {name}")


FIGURES: dict[str, Callable[[Bench], None]] = {
    figure.__name__: figure for figure in (collapse, shu, cores, size, messages)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figures", nargs="*", help=f"any of {', '.join(FIGURES)}; by default all")
    parser.add_argument("--programs", type=Path, help="the folder of the built programs",
                        default=Path(__file__).resolve().parent.parent / "build" / "bin")
    parser.add_argument("--rounds", type=int, default=8,
                        help="how often cores times each way (default %(default)s)")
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
