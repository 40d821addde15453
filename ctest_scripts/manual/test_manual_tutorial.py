"""Follows the tutorial."""

import unittest

from page_examples import first_missing_line, follow_page


class Tutorial(unittest.TestCase):
    def test_prints_what_it_shows(self) -> None:
        folder = follow_page(self, "tutorial.md")
        for picture in "coarse/figures/accretion.png", "density.png":
            self.assertTrue((folder / picture).read_bytes().startswith(b"\x89PNG"), picture)

    def test_another_result_is_noticed(self) -> None:
        shown = "pass  rate  9.2498e+21  44%  took 1 s"
        self.assertIsNone(first_missing_line(shown, "first\npass rate 9.2501e+21 45% took 9 s"))
        for printed in "pass rate 9.3518e+21 44%", "FAIL rate 9.2498e+21 44%", "":
            self.assertEqual(first_missing_line(shown, printed), shown)
