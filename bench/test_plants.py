"""The plant models read their seeded instances. It needs bin/gdpl, but not the peers."""

import json
import subprocess
import tempfile
import unittest
from pathlib import Path

import plant_instances

HERE = Path(__file__).resolve().parent


class PlantsTest(unittest.TestCase):
    def test_each_model_proves_a_small_instance(self) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        models = {path.stem: path for path in (HERE / "models" / "plants").glob("*.gdpl")}
        self.assertEqual(models.keys(), plant_instances.FAMILIES.keys())
        for name, model in models.items():
            with self.subTest(name):
                data = plant_instances.write(folder, name, 5, seed=1)
                command: list[str | Path] = [HERE.parent / "bin" / "gdpl", "run", model, "--data", data, "--json"]
                done = subprocess.run(command, capture_output=True, text=True)
                self.assertEqual((json.loads(done.stdout)["status"], done.stderr), ("optimal", ""))
