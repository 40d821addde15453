"""Each key of each case of INFALL_PROBLEM is changed once: the run changes, or a warning says why
it cannot. The keys that are warned of change no byte."""

import fnmatch
import json
import os
import re

from harness import PASSED, ProgramTest, datasets, numbered, parameters, settings

STEPS = 2

# These act on something that need not happen in the first steps, or in those of every case. That
# they do act is shown by the tests of that event.
WAIT_FOR_AN_EVENT = {
    "the run's end, or its verdict": ["run.*", "checks.*", "problem.compare_with_all_checks",
                                      "file.momentum"],
    "dense gas, or sinks that meet": ["sinks.*", "sph.inner_radius"],
    "a regrid": ["refinement.*"],
    "a step that this limit sets": ["step.*", "field.most_stages", "sph.courant",
                                    "sph.acceleration_factor", "sph.step_levels"],
    "gas that is dense or thin enough": ["gas.polytropic_*", "field.ionised_density"],
    "a flow or a sink at a face": ["mesh.boundary_*"],
}


def other_values(value, allowed):
    """Some that may be allowed."""
    if isinstance(value, bool):
        return [not value]
    if isinstance(value, str):
        return [word for word in re.findall(r"[\w-]+", allowed.removeprefix("one of"))
                if word != value]
    if isinstance(value, int):
        return [value + 1, value - 1, 2 * value, value // 2, 5000]
    if isinstance(value, list):
        return [[factor * x for x in value] for factor in (1.25, 0.8) if any(value)] + [
            [1e15, 0, 0], [1e3, 0, 0], [0.01, 0, 0], [1e-3]]
    return [0.8 * value, 1.25 * value, 3 * value, 100 * value] if value else [1e-5, 0.5, 8]


class EveryKey(ProgramTest):
    def variants(self):
        """The command of each case, with each method that can run it."""
        program = "infall-" + os.environ["INFALL_PROBLEM"]
        for line in self.expect(PASSED, [program, "--list-cases"]).stdout.splitlines():
            for method in "amr", "sph":
                command = [program, "--case", line.split()[0], *settings(f"run.method={method}")]
                if self.start([*command, "--print-config"]).finish().status == PASSED:
                    yield command

    def changes(self, command, key, values):
        """Assignments of those values that the program accepts, and what it makes of each."""
        for value in values:
            assignment = f"{key}={json.dumps(value)}"
            outcome = self.start([*command, *settings(assignment), "--print-config"]).finish()
            if outcome.status == PASSED:
                yield assignment, outcome

    def first_steps(self, command, *assignments):
        outcome = self.start([*command, *settings(*assignments, f"run.max_steps={STEPS}"),
                              "--no-check", "--overwrite", "--out", self.out]).finish()
        if outcome.status != PASSED:
            return outcome.errors
        return ((self.out / "history.csv").read_text(), (self.out / "sinks.csv").read_text(),
                datasets(numbered(self.out, "snapshot")[-1]))

    def test_each_takes_effect_or_is_said_not_to(self):
        for command in self.variants():
            with self.subTest(command):
                self.try_keys_of(command)

    def try_keys_of(self, command):
        printed = self.expect(PASSED, [*command, "--print-config"])
        self.assertEqual(printed.stderr, "")
        values, usual = parameters(printed.stdout), self.first_steps(command)
        manual = self.expect(PASSED, [*command, "--print-manual"]).stdout
        allowed = dict(re.findall(r"^\| `(\S+)` \| `.*?` \| (.*?) \|", manual, re.MULTILINE))
        late = [pattern for patterns in WAIT_FOR_AN_EVENT.values() for pattern in patterns]
        idle, silent = [], {}
        for key in values.keys() - {"run.case", "run.preset", "run.method", "run.problem"}:
            for assignment, outcome in self.changes(command, key,
                                                    other_values(values[key], allowed[key])):
                silent[key] = assignment
                if key in outcome.idle_keys:
                    if not outcome.idle_keys[key].startswith("in part"):
                        idle.append(assignment)
                elif (not any(fnmatch.fnmatch(key, pattern) for pattern in late)
                      and parameters(outcome.stdout) | {key: values[key]} == values
                      and self.first_steps(command, assignment) == usual):
                    continue  # another value may do more
                del silent[key]
                break
        self.assertEqual(silent, {})
        self.assertTrue(idle)
        # More levels and a reason to refine are idle only while the other is missing.
        for levels in True, False:
            together = [each for each in idle if each.startswith("mesh.levels") == levels]
            self.assertTrue(self.first_steps(command, *together) == usual, together)
