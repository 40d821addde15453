"""Follows the page that builds a gate for another code."""

import unittest
from xml.etree import ElementTree

from page_examples import follow_page


class YourCi(unittest.TestCase):
    def test_prints_and_writes_what_it_says(self) -> None:
        folder = follow_page(self, "your-ci.md")
        for name, failures in ("shu.xml", 0), ("heavy.xml", 3):
            junit = ElementTree.parse(folder / name)
            counts = [len(junit.findall(f".//{tag}")) for tag in ("testcase", "failure", "skipped")]
            self.assertEqual(counts, [12, failures, 0], name)
        for name in "coarse-grade/figures/profiles.png", "study/study.html":
            self.assertTrue((folder / name).is_file(), name)
