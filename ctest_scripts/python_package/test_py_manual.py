"""Runs the examples of docs/python.md in order, and compares their output with the page's."""

import contextlib
import io
import os
import subprocess
from pathlib import Path

from harness import BIN, ProgramTest
from page_examples import BLOCK, first_missing_line

PAGE = Path(__file__).resolve().parents[2] / "docs/python.md"


class Examples(ProgramTest):
    def test_they_print_what_the_page_shows(self):
        self.enterContext(contextlib.chdir(self.scratch))
        names: dict[str, object] = {}
        printed, compared = "", 0
        for skipped, language, text in BLOCK.findall(PAGE.read_text(encoding="utf-8")):
            if language == "text":
                self.assertIsNone(first_missing_line(text, printed), printed)
                compared += 1
            elif language == "python":
                with contextlib.redirect_stdout(io.StringIO()) as output:
                    exec(text, names)
                printed = output.getvalue()
            elif not skipped:
                subprocess.run(text, shell=True, check=True, stdout=subprocess.DEVNULL,
                               env=os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}"})
        self.assertGreaterEqual(compared, 4)
        self.assertTrue(Path("accretion.pdf").read_bytes().startswith(b"%PDF"))
