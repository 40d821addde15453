"""Draws a saved figure with matplotlib, from its description NAME.json and its data NAME.csv."""

import json
import os
import re
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from ._errors import InputError

FORMAT, VERSION = "infall-figure", 1
PANEL_INCHES = (4.6, 3.7)
STRIP_HEIGHT = 0.3  # of the residuals, in that of their panel
SYMBOLS = {"circle": "o", "square": "s", "triangle": "^", "diamond": "D", "inverted_triangle": "v"}
CORNERS = {"top_left": "upper left", "top_right": "upper right", "bottom_left": "lower left",
           "bottom_right": "lower right"}
MATH_ESCAPES = {" ": r"\ ", "\\": r"\backslash ", "^": r"\wedge ",
                **{sign: "\\" + sign for sign in "$%#_{}"}}

Entry = dict[str, Any]


def figure(file: str | os.PathLike[str]) -> Figure:
    """Any figure that Infall has saved. `file` is one of its files, with or without the ending.

    The result's `axes` are the panels in order, then the strips of residuals, then the colour bars.
    Each curve's `gid` is its name in the CSV file. Fonts and line widths follow your rcParams.
    """
    path = Path(file)
    if path.suffix in (".json", ".csv", ".png", ".svg", ".pdf"):
        path = path.with_suffix("")
    description_file = path.with_name(path.name + ".json")
    if not description_file.is_file():
        names = ", ".join(sorted(other.stem for other in path.parent.glob("*.json")))
        raise InputError(f"there is no {description_file}. " + (
            f"That folder has the figures {names}" if names
            else "Checking a run again saves its figures in this form"))
    result = plt.figure(layout="constrained")
    try:
        description = json.loads(description_file.read_text(encoding="utf-8"))
        if not isinstance(description, dict) or description.get("format") != FORMAT:
            raise ValueError("it does not describe a figure of Infall's")
        if description["format_version"] > VERSION:
            raise ValueError(f"its format has the version {description['format_version']}, but "
                             f"this package knows only those up to {VERSION}")
        data = pd.read_csv(path.with_name(path.name + ".csv"), usecols=["x", "y", "value"],
                           dtype=float, float_precision="round_trip")
        _draw(result, description, data)
    except (OSError, KeyError, TypeError, ValueError) as error:
        plt.close(result)
        cause = f"it lacks or misspells {error}" if isinstance(error, KeyError) else error
        raise InputError(f"cannot draw {description_file}: {cause}") from error
    return result


def _draw(result: Figure, description: Entry, data: pd.DataFrame) -> None:
    panels, appearance = description["panels"], description["appearance"]
    with_strips = [p for p in panels if p["residuals"] and appearance["residuals"]]
    # The grid has a low row under each row of panels in which any has residuals.
    heights: list[float] = []
    grid_rows = []
    for row in range(description["rows"]):
        grid_rows.append(len(heights))
        heights += [1, STRIP_HEIGHT] if any(p["row"] == row for p in with_strips) else [1]
    size = [PANEL_INCHES[0] * description["columns"], PANEL_INCHES[1] * sum(heights)]
    if description["shared_colour_bar"]:  # square maps, and room for their labels and the bar
        size[0] = 0.9 * PANEL_INCHES[1] * description["columns"] + 1.5
    if any(appearance[key] is not None for key in ("width_cm", "height_cm")):
        size = [cm / 2.54 for cm in description["size_cm"]]
    result.set_size_inches(size)
    grid = result.add_gridspec(len(heights), description["columns"], height_ratios=heights)
    if appearance["titles"] and description["title"]:
        result.suptitle(_mathtext(description["title"]))

    axes: dict[int, Axes] = {}
    for panel in panels:
        top = grid_rows[panel["row"]]
        has_low_row = any(p["row"] == panel["row"] for p in with_strips)
        rows = slice(top, top + (2 if has_low_row and panel not in with_strips else 1))
        axes[panel["panel"]] = result.add_subplot(
            grid[rows, panel["column"]], sharex=axes.get(panel["shares_x_with"]),
            sharey=axes.get(panel["shares_y_with"]))
        _draw_panel(axes[panel["panel"]], panel, data, appearance)
    lowest = dict(axes)
    for panel in with_strips:
        above = axes[panel["panel"]]
        lowest[panel["panel"]] = result.add_subplot(
            grid[grid_rows[panel["row"]] + 1, panel["column"]], sharex=above)
        _draw_plot(lowest[panel["panel"]], panel | panel["residuals"], data)
        lowest[panel["panel"]].axhline(0, color="0.5", linewidth=0.6, zorder=1)
        _hide_labels(above, "x")
    for panel in panels:
        if any(_shares(panel, p, "x") and p["row"] > panel["row"] for p in panels):
            _hide_labels(lowest[panel["panel"]], "x")
        if any(_shares(panel, p, "y") and p["column"] < panel["column"] for p in panels):
            _hide_labels(axes[panel["panel"]], "y")

    maps = [panel for panel in panels if panel["image"]]
    for group in [maps] if description["shared_colour_bar"] else [[panel] for panel in maps]:
        beside = [axes[panel["panel"]] for panel in group]
        result.colorbar(beside[0].images[0], ax=beside,
                        label=_mathtext(group[0]["image"]["colour_bar"]["label"]))


def _shares(panel: Entry, other: Entry, axis: str) -> bool:
    """Whether both have one axis, and lie in line so that one set of labels can serve both."""
    line = "column" if axis == "x" else "row"
    first, second = (p[f"shares_{axis}_with"] or p["panel"] for p in (panel, other))
    return bool(first == second and panel[line] == other[line])


def _hide_labels(axes: Axes, axis: str) -> None:
    axes.set(**{f"{axis}label": ""})
    axes.tick_params(axis=axis, which="both", labelbottom=False, labelleft=False)


def _draw_panel(axes: Axes, panel: Entry, data: pd.DataFrame, appearance: Entry) -> None:
    if image := panel["image"]:
        bar = image["colour_bar"]
        pixels = _rows(data, image)["value"].to_numpy().reshape(image["ny"], image["nx"])
        # A logarithmic scale would leave a hole at zero, which belongs below its lowest colour.
        axes.imshow(np.where(pixels <= 0, 1e-3 * bar["range"][0], pixels) if bar["log"] else pixels,
                    origin="lower", aspect="auto", interpolation="nearest",
                    extent=[image[edge] for edge in ("x_min", "x_max", "y_min", "y_max")],
                    cmap=appearance["colour_map"],
                    norm=(LogNorm if bar["log"] else Normalize)(*bar["range"]))
    _draw_plot(axes, panel, data)
    for circle in panel["circles"]:
        axes.add_patch(Circle((circle["x"], circle["y"]), circle["radius"], fill=False,
                              color="white" if image else "black"))
    if panel["equal_aspect"]:
        axes.set_aspect("equal")
    if any(curve["label"] for curve in panel["curves"]):
        axes.legend(loc=CORNERS[panel["legend_corner"]], fontsize="small")

    low, high = sorted(panel["x"]["range"])
    captions = [(marker["x"], marker["label"]) for marker in panel["markers"]]
    for band in panel["bands"]:
        ends = np.clip([band["from"], band["to"]], low, high)
        captions.append((np.sqrt(ends.prod()) if panel["x"]["log"] else ends.mean(), band["label"]))
    captions = [(x, text) for x, text in captions if text and low <= x <= high]
    for x, text in captions:
        axes.annotate(_mathtext(text), (x, 1), xycoords=axes.get_xaxis_transform(), xytext=(0, 2),
                      textcoords="offset points", ha="center", va="bottom", fontsize="small")
    letter = f"({panel['letter']})" if appearance["panel_letters"] and panel["letter"] else ""
    axes.set_title(f"{letter} {_mathtext(panel['title'])}".strip(), fontsize="medium",
                   loc="left" if letter else "center", pad=16 if captions else None)


def _draw_plot(axes: Axes, panel: Entry, data: pd.DataFrame) -> None:
    """What a panel has in common with its strip of residuals."""
    for axis in "xy":
        if panel[axis]["log"]:
            getattr(axes, f"set_{axis}scale")("log", nonpositive="mask")
        axes.set(**{f"{axis}label": _mathtext(panel[axis]["label"]),
                    f"{axis}lim": panel[axis]["range"]})
    for band in panel["bands"]:
        axes.axvspan(band["from"], band["to"], color="0.92", linewidth=0, zorder=0)
    for marker in panel["markers"]:
        axes.axvline(marker["x"], color="0.4", linestyle=":", linewidth=1)
    for curve in panel["curves"]:
        rows = _rows(data, curve)
        style: Entry = (
            {"linestyle": "none", "marker": SYMBOLS[curve["symbol"]], "markersize": 3.5}
            if curve["style"] == "points"
            else {"linestyle": "--" if curve["style"] == "dashed" else "-"})
        axes.plot(rows["x"].to_numpy(), rows["y"].to_numpy(), color=curve["colour"],
                  label=_mathtext(curve["label"]) or None, gid=curve["name"], **style)


def _rows(data: pd.DataFrame, part: Entry) -> pd.DataFrame:
    rows = data.iloc[part["first_row"]:part["first_row"] + part["rows"]]
    if len(rows) < part["rows"]:
        raise ValueError(f"its CSV file lacks rows of \"{part['name']}\"")
    return rows


def _mathtext(text: str) -> str:
    """Infall's only markup is _{...} and ^{...}, which may nest."""
    result, depth = "", 0
    for token in re.findall(r"[_^]\{|.", text, re.DOTALL):
        if len(token) == 2:
            result += token if depth > 0 else f"${token}\\mathregular{{"
            depth += 1
        elif depth > 0 and token == "}":
            depth -= 1
            result += "}" if depth > 0 else "}}$"
        elif depth > 0:
            result += MATH_ESCAPES.get(token, token)
        else:
            result += r"\$" if token == "$" else token
    if depth > 0:
        result += "}" * depth + "}$"
    return result.replace("}}$$", "}}")  # a subscript and a superscript stand one above the other
