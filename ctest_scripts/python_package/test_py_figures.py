"""infall.figure, against the files that it draws from."""

import json

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from finished_runs import RUNS, SHU, copy_run
from harness import ProgramTest
from numpy.testing import assert_array_equal

import infall
from infall._figures import _mathtext


class Figures(ProgramTest):
    def setUp(self):
        super().setUp()
        self.addCleanup(plt.close, "all")

    def test_each_curve_has_its_data_on_the_described_axes(self):
        run = infall.load(RUNS / SHU)
        self.assertIn("profiles", run.figures)
        figure = run.figure("profiles")
        panels = json.loads((run.folder / "figures/profiles.json").read_text())["panels"]
        plots = panels + [panel | panel["residuals"] for panel in panels if panel["residuals"]]
        self.assertGreater(len(plots), len(panels))
        self.assertEqual(len(figure.axes), len(plots))
        data = pd.read_csv(run.folder / "figures/profiles.csv", float_precision="round_trip")
        for axes, plot in zip(figure.axes, plots):
            self.assertEqual([*axes.get_xlim(), *axes.get_ylim(), axes.get_yscale() == "log"],
                             [*plot["x"]["range"], *plot["y"]["range"], plot["y"]["log"]])
            curves = data[data.panel == plot["panel"]].groupby("series")
            drawn = {line.get_gid(): line.get_xydata() for line in axes.lines if line.get_gid()}
            self.assertEqual(set(drawn), set(curves.groups))
            for name, rows in curves:
                assert_array_equal(drawn[name], rows[["x", "y"]])

    def test_a_map_lies_the_right_way_up_and_has_no_holes(self):
        folder = copy_run(SHU, self.out) / "figures"
        description = json.loads((folder / "accretion.json").read_text())
        panel = description["panels"][0] | {"curves": [], "residuals": None, "image": {
            "name": "image", "first_row": 0, "rows": 6, "nx": 3, "ny": 2, "x_min": 0, "x_max": 3,
            "y_min": 0, "y_max": 2, "colour_bar": {"label": "N", "log": True, "range": [1, 5]}}}
        (folder / "map.json").write_text(json.dumps(description | {"panels": [panel]}))
        pd.DataFrame({"x": 0, "y": 0, "value": range(6)}).to_csv(folder / "map.csv")
        axes, bar = infall.figure(folder / "map.png").axes
        [image] = axes.images
        self.assertEqual((image.origin, list(image.get_extent())), ("lower", [0, 3, 0, 2]))
        assert_array_equal(image.get_array()[1], [3, 4, 5])
        assert_array_equal(*image.to_rgba(np.ma.getdata(image.get_array()))[0, :2])
        self.assertEqual((bar.get_ylabel(), bar.get_yscale()), ("N", "log"))

    def test_only_scripts_are_markup(self):
        self.assertEqual(_mathtext("a_b $ cm^{-3}"), r"a_b \$ cm$^{\mathregular{-3}}$")
        self.assertEqual(_mathtext("c_{s}^{x_{a b}}"),
                         r"c$_{\mathregular{s}}^{\mathregular{x_{a\ b}}}$")

    def test_what_cannot_be_drawn_is_named(self):
        folder = copy_run(SHU, self.out) / "figures"
        with self.assertRaisesRegex(infall.InputError, "acretion.json.*has the figures accretion"):
            infall.figure(folder / "acretion")
        (folder / "accretion.csv").write_text("panel,series,x,y,value\n")
        with self.assertRaisesRegex(infall.InputError, "accretion.json.*lacks rows"):
            infall.figure(folder / "accretion")
        (folder / "accretion.json").write_text('{"format": "infall-figure", "format_version": 2}')
        with self.assertRaisesRegex(infall.InputError, "version 2"):
            infall.figure(folder / "accretion")
        self.assertEqual(plt.get_fignums(), [])
