"""The values that a table can take from a run, how each is printed, and how far it may move."""

import csv
import json
import math
import re
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# Runs that amplify round-off, so that another processor gives visibly other values.
CHAOTIC = re.compile(r"^cluster\.|^boss-bodenheimer\.|\.sph\.|^magnetised\.core\.|colliding-flows"
                     r"|driven-box")
ROUND_OFF = 1e-9  # A check that allows less than this measures nothing but round-off.


class UnusableRun(Exception):
    pass


class Run:
    def __init__(self, folder: Path):
        self.folder = folder
        self.is_chaotic = bool(CHAOTIC.search(folder.name))
        try:
            self._results = json.loads((folder / "results.json").read_text(encoding="utf-8"))
            passed = self._results["passed"]
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise UnusableRun(f"{folder} has no readable results.json: {error}") from error
        if not passed:
            raise UnusableRun(f"{folder} did not finish, or failed a check")

    def entry(self, kind: str, name: str) -> Any:
        for entry in self._results[kind]:
            if entry["name"] == name:
                return entry
        raise UnusableRun(f'{self.folder} has no "{name}" among its {kind}')


@dataclass(frozen=True)
class Reading:
    value: float | None  # None for an event that did not happen
    slack: float = 0  # by how much another machine's value may differ


Quantity = Callable[[Run], Reading]


def allowance(check: Any) -> float:
    if check["comparison"] == "relative":
        return float(check["tolerance"] * abs(check["expected"]))
    return float(check["tolerance" if check["comparison"] == "absolute" else "expected"])


def measured(name: str) -> Quantity:
    """A check's value. Except for lower bounds, its slack is that of `infall compare`."""
    def read(run: Run) -> Reading:
        check = run.entry("checks", name)
        if check["comparison"] == "at_least":  # The value may be many times its bound.
            return Reading(check["measured"], check["measured"] * (0.3 if run.is_chaotic else 0.02))
        is_round_off = check["comparison"] != "relative" and allowance(check) < ROUND_OFF
        share = 1 if is_round_off else 0.5 if run.is_chaotic else 0.05
        return Reading(check["measured"], share * allowance(check))
    return read


def expected(name: str) -> Quantity:
    return lambda run: Reading(run.entry("checks", name)["expected"])


def allowed(name: str) -> Quantity:
    """A check's tolerance or bound, which in some cases follows from the run."""
    def read(run: Run) -> Reading:
        check = run.entry("checks", name)
        is_bound = check["comparison"] in ("at_most", "at_least")
        value = check["expected" if is_bound else "tolerance"]
        return Reading(value, 0.01 * value)
    return read


def error(name: str) -> Quantity:
    """The relative difference between a check's measured and expected values."""
    def read(run: Run) -> Reading:
        check = run.entry("checks", name)
        return Reading(check["measured"] / check["expected"] - 1,
                       measured(name)(run).slack / abs(check["expected"]))
    return read


def loosely(quantity: Quantity, factor: float) -> Quantity:
    """For a value that round-off moves further than most."""
    return lambda run: Reading(quantity(run).value, factor * quantity(run).slack)


def note(name: str, share: float = 0.05, least: float = 0) -> Quantity:
    """A reported value, which may move by `share` of itself or by `least`."""
    def read(run: Run) -> Reading:
        value = run.entry("notes", name)["value"]
        return Reading(value, max(least, share * abs(value or 0)))
    return read


def combined(formula: Callable[..., float], *parts: Quantity) -> Quantity:
    """A formula of other quantities. Its slack is the most that any one of them can move it."""
    def read(run: Run) -> Reading:
        readings = [part(run) for part in parts]
        values = [reading.value for reading in readings if reading.value is not None]
        if len(values) < len(readings):
            return Reading(None)
        result = formula(*values)
        moved = [formula(*values[:i], values[i] + sign * reading.slack, *values[i + 1:])
                 for i, reading in enumerate(readings) for sign in (-1, 1)]
        return Reading(result, max(abs(other - result) for other in moved))
    return read


def base_cells(run: Run) -> Reading:
    config = tomllib.loads((run.folder / "config.toml").read_text(encoding="utf-8"))
    return Reading(config["mesh"]["base_cells"])


def particles(run: Run) -> Reading:
    with (run.folder / "history.csv").open(encoding="utf-8") as history:
        count = int(next(csv.DictReader(history))["cells"])
    return Reading(round(count, -2), 0.01 * count)


Style = Callable[[float], str]


def digits(count: int, trim: bool = False) -> Style:
    """That many significant digits; `trim` drops trailing zeros, as befits a tolerance."""
    def write(value: float) -> str:
        if value == 0:
            return "0"
        mantissa, power = f"{value:.{count - 1}e}".split("e")
        suffix = f"e{int(power)}"
        if -3 <= int(power) < 5:
            mantissa, suffix = f"{value:.{max(0, count - 1 - int(power))}f}", ""
        if trim and "." in mantissa:
            mantissa = mantissa.rstrip("0").rstrip(".")
        return mantissa.replace("-", "−") + suffix
    return write


def decimals(count: int) -> Style:
    return lambda value: f"{value:.{count}f}".replace("-", "−")


def whole(value: float) -> str:
    return f"{value:,.0f}"


def percent(style: Style) -> Style:
    return lambda value: style(100 * value) + "%"


def signed(style: Style) -> Style:
    return lambda value: "+" * (value > 0) + style(value)


def at_least(style: Style) -> Style:
    return lambda value: "≥ " + style(value)


def parsed(text: str) -> tuple[float, float] | None:
    """The number in a cell of a table, and the worth of its last digit."""
    match = re.fullmatch(r"(?:[≥≤] )?([-+]?\d+(?:\.(\d+))?(?:e(-?\d+))?)(%?)",
                         text.replace("−", "-").replace(",", ""))
    if not match:
        return None
    scale = 0.01 if match[4] else 1
    return scale * float(match[1]), scale * math.pow(10, int(match[3] or 0) - len(match[2] or ""))


@dataclass(frozen=True)
class Value:
    """A cell of a table that is filled from the run in the folder of this name."""
    run: str
    quantity: Quantity
    style: Style

    def text(self, run: Run) -> str:
        value = self.quantity(run).value
        return "None" if value is None else self.style(value)

    def agrees(self, run: Run, text: str) -> bool:
        reading, printed = self.quantity(run), parsed(text)
        if reading.value is None or printed is None:
            return text == self.text(run)
        number, last_digit = printed
        return abs(number - reading.value) <= reading.slack + 0.501 * last_digit


Row = list[str | Value]


@dataclass(frozen=True)
class Table:
    head: list[str]
    rows: list[Row]
