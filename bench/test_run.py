"""The benchmark's own arithmetic and checks. It needs bin/gdpl, but not the peers."""

import subprocess
import sys
import tempfile
import unittest
from dataclasses import replace
from pathlib import Path

import instances
import tables
from measure import Job, Records, Result
from parts import HERE, Row


def job(tool: str, setting: str) -> Job:
    return Job("strip", "one", "digest", tool, setting, 10, ())


class BenchmarkTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.row = Row("strip", "one", {"GDPL": [job("gdpl", "")], "Peer": [job("peer", "a"), job("peer", "b")]})

    def records(self, *results: Result) -> Records:
        path = self.folder / "records.jsonl"
        for measured, result in zip(self.row.jobs, results, strict=True):
            Records(path).add(measured, result)
        return Records(path)

    def test_the_better_setting_counts_and_a_late_proof_is_a_time_out(self) -> None:
        own, late = Result("optimal", 0.5, 1, 7, 0.25), Result("optimal", 10.5, 1, 7, 9)
        quick = self.records(own, late, Result("optimal", 2, 1, 7, 1))
        self.assertIn("| Peer | 1 of 1 | 2 | 1 | 4 | 2 |", tables.summary([self.row], quick))
        slow = self.records(own, late, Result("killed", 11, 1))
        self.assertIn("| Peer | 0 of 1 | 10 | 10 | 20 | 20 |", tables.summary([self.row], slow))

    def test_an_optimum_that_another_tool_beats_is_a_fault(self) -> None:
        records = self.records(Result("optimal", 1, 1, 8), Result("feasible", 10, 1, 7), Result("feasible", 10, 1, 9))
        self.assertEqual(tables.faults(self.row, records, None), ["strip one: gdpl  says optimal at 8, against 7"])

    def test_a_larger_gain_is_the_better_one(self) -> None:
        records = self.records(Result("optimal", 1, 1, 8), Result("feasible", 10, 1, 7), Result("optimal", 1, 1, 6))
        faults = tables.faults(replace(self.row, gains=True), records, None)
        self.assertEqual(faults, ["strip one: peer b says optimal at 6, against 8"])

    def benchmark(self) -> subprocess.CompletedProcess[str]:
        flags = ["--parts", "spellings", "slots", "--data", str(self.folder), "--out", str(self.folder), "--resume"]
        return subprocess.run([sys.executable, str(HERE / "run.py"), *flags], capture_output=True, text=True)

    def test_every_spelling_agrees_and_is_held_to_the_known_optima(self) -> None:
        instances.write(self.folder / "single_unit" / "unit.json", instances.single_unit(5, seed=1))
        instances.write(self.folder / "jobshop" / "shop.csv", instances.jobshop(3, 3, seed=1))
        instances.write(self.folder / "strip" / "pieces.json", instances.strip(4, seed=1))
        sound = self.benchmark()
        self.assertEqual(sound.returncode, 0, sound.stderr)
        self.assertIn("| **all** | unbounded | 3 of 3 |", sound.stdout)

        instances.write(self.folder / "optima.csv", "instance,optimum\nshop,1\n")
        refuted = self.benchmark()
        self.assertEqual(refuted.returncode, 1)
        self.assertIn("WRONG jobshop shop", refuted.stderr)
