#!/usr/bin/env python3
"""Holds the direction of the includes under a source tree, which docs/architecture.md describes."""

import re
import sys
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

# A folder includes only itself and those before it. The folders that share a * are strangers.
ORDER = """
    common storage reference
    solver/parallel solver/core solver/gravity solver/sinks solver/io
    solver/amr/mesh solver/amr/gas solver/amr/poisson solver/amr/sinks solver/amr/sources solver/amr
    solver/sph solver/run
    verify/checks verify/figures verify/tables verify/gas verify/runs verify/measures verify/report
    verify/regression verify/study
    suite problems/shared problems/* problems tool/references tool python/bindings
""".split()

# What these may not include, although it comes before them.
BARRED = {
    "reference": ["storage"],
    "solver": ["reference"],
    "solver/sph": ["solver/amr"],
    "verify": ["reference", "solver"],
    "suite": ["reference", "solver/amr", "solver/sph"],
    "problems": ["solver"],
    "tool": ["solver"],
    "python": ["solver", "tool"],
}
# A problem needs this part of the solver to describe its initial state.
OPEN_TO_PROBLEMS = "solver/core"
GENERATED = "commit.hpp"


def place(folder: PurePosixPath) -> int | None:
    return next((i for i, name in enumerate(ORDER) if fnmatchcase(str(folder), name)), None)


def is_allowed(source: PurePosixPath, header: PurePosixPath) -> bool:
    if source.parent == header.parent or str(header) == GENERATED:
        return True
    if source.is_relative_to("problems") and header.is_relative_to(OPEN_TO_PROBLEMS):
        return True
    own, other = place(source.parent), place(header.parent)
    return own is not None and other is not None and other < own and not any(
        source.is_relative_to(folder) and header.is_relative_to(barred)
        for folder, list_of_barred in BARRED.items() for barred in list_of_barred)


def faults(root: Path) -> list[str]:
    found = []
    tops = sorted({name.split("/")[0] for name in ORDER})
    files = [file for top in tops for file in sorted((root / top).rglob("*.[ch]pp"))]
    for file in files:
        source = PurePosixPath(file.relative_to(root))
        if place(source.parent) is None:
            found.append(f"{source} is in a folder that has no place in the order")
            continue
        for quote, name in re.findall(r'^\s*#\s*include\s*(["<])([^">]+)', file.read_text(), re.M):
            is_ours = quote == '"' or name.split("/")[0] in tops
            if is_ours and not is_allowed(source, PurePosixPath(name)):
                found.append(f"{source} may not include {name}")
    return found if files else [f"{root} holds no sources"]


if __name__ == "__main__":
    messages = faults(Path(sys.argv[1]))
    print("\n".join(messages) or "Every include points the right way.")
    sys.exit(1 if messages else 0)
