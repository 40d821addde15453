"""Copies of runs that other tests have made, and a reader for the pages about them."""

import base64
import json
import os
import shutil
from html.parser import HTMLParser
from pathlib import Path
from typing import Any

from harness import numbered, read_csv, read_results

RUNS = Path(os.environ["INFALL_RUNS"])
SHU = "sis-shu.collapse.quick"
CLUSTER, SPH_CLUSTER = "cluster.cluster.quick", "cluster.cluster.sph.quick"
MARKUP = "<script>alert(1)</script>\"'><img src=x onerror=alert(2)> &lt; {} `touch ran`"


def copy_run(name: str, folder: Path, **changes: Any) -> Path:
    """Without its snapshots, and with `changes` to its results.json."""
    shutil.copytree(RUNS / name, folder, ignore=shutil.ignore_patterns("*.h5", "*_hdf5_*"))
    (folder / "results.json").write_text(json.dumps(read_results(folder) | changes))
    return folder


def copy_with_snapshots(name: str, folder: Path, **changes: Any) -> Path:
    """The snapshots are links, which own_copy() must replace before one is changed."""
    copy_run(name, folder, **changes)
    for file in numbered(RUNS / name, "snapshot"):
        (folder / file.name).symlink_to(file)
    return folder


def own_copy(link: Path) -> Path:
    data = link.read_bytes()
    link.unlink()
    link.write_bytes(data)
    return link


def rewrite(file, column, change):
    """Replaces each value of a column by change(value, share of the rows before it)."""
    rows = read_csv(file)
    for i, row in enumerate(rows):
        row[column] = change(row[column], i / len(rows))
    lines = [rows[0].keys(), *(map(repr, row.values()) for row in rows)]
    file.write_text("".join(",".join(line) + "\n" for line in lines))


class Page(HTMLParser):
    def __init__(self, file: Path):
        super().__init__()
        self.text = ""
        self.tags: set[str] = set()
        self.links: list[str] = []
        self.pictures: list[bytes] = []
        self.feed(file.read_text().partition("<body>")[2])

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.add(tag)
        for key, value in attrs:
            if value and value.startswith("data:image/png;base64,"):
                self.pictures.append(base64.b64decode(value.partition(",")[2], validate=True))
            elif key in ("src", "href") or key.startswith("on"):
                self.links.append(value or "")

    def handle_data(self, data: str) -> None:
        self.text += data
