"""Runs a page's commands and scripts in order, and compares their output with the page's."""

import math
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"
BLOCK = re.compile(r"^(<!-- not run by the test -->\n)?```(\w+)\n(.*?)^```", re.M | re.S)
NUMBER = re.compile(r"(\d+(?:\.\d+)?(?:e[-+]\d+)?)")
INTERPRETERS = {"sh": ["sh", "-c"], "python": [sys.executable, "-c"]}


def is_same_number(shown: str, printed: str) -> bool:
    """Allows for another processor's round-off, which can also move a count or a margin."""
    is_count = shown.isdigit() and int(shown) > 10
    return math.isclose(float(shown), float(printed), rel_tol=0.005,
                        abs_tol=3 if is_count else 3e-4)


def is_same_line(shown: str, printed: str) -> bool:
    ours, theirs = (NUMBER.split(" ".join(re.sub(r"took .*", "", line).split()))
                    for line in (shown, printed))
    return ours[::2] == theirs[::2] and all(map(is_same_number, ours[1::2], theirs[1::2]))


def first_missing_line(shown: str, printed: str) -> str | None:
    """The lines that are shown must be printed in that order, with any others between them."""
    rest = iter(printed.splitlines())
    for line in shown.splitlines():
        if line not in ("", "...") and not any(is_same_line(line, other) for other in rest):
            return line
    return None


def follow_page(test: unittest.TestCase, name: str) -> Path:
    """Returns the folder in which the examples ran, which lasts until the test ends."""
    blocks = [(language, text) for skipped, language, text
              in BLOCK.findall((DOCS / name).read_text(encoding="utf-8")) if not skipped]
    test.assertEqual({language for language, _ in blocks[::2]}, set(INTERPRETERS))
    test.assertEqual([language for language, _ in blocks[1::2]], ["text"] * len(blocks[::2]),
                     "each block of code must be followed by its output")
    folder = Path(test.enterContext(tempfile.TemporaryDirectory()))
    environment = os.environ | {
        "PATH": os.environ["INFALL_BIN"] + os.pathsep + os.environ["PATH"],
        "OMP_NUM_THREADS": "1", "MPLBACKEND": "agg"}
    for (language, code), (_, shown) in zip(blocks[::2], blocks[1::2]):
        done = subprocess.run([*INTERPRETERS[language], code], cwd=folder, env=environment,
                              text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        test.assertIsNone(first_missing_line(shown, done.stdout), f"\n{code}\n{done.stdout}")
        if language == "python":
            test.assertEqual(done.returncode, 0, done.stdout)
    return folder
