"""Nothing that was acknowledged is lost."""

import random
import subprocess
import sys
import time

from forecasting.project.store import Store
from tests.helpers import ROOT, project, series

WRITER = """
import sys
from forecasting.project.store import Store
store = Store()
saved = store.open(sys.argv[1])
while True:
    number = int(saved.project.name) + 1
    saved = store.save(saved, saved.project.but(name=str(number), source="x" * number), "Counted")
    print(number, flush=True)
"""


def test_a_process_killed_while_saving_loses_nothing():
    store, chance = Store(), random.Random(0)
    project_id = store.create(project(series(range(500))).but(name="0")).revision.project_id
    for _ in range(5):
        command = [sys.executable, "-c", WRITER, project_id]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=ROOT) as writer:
            first = writer.stdout.readline()
            time.sleep(chance.uniform(0, 0.03))
            writer.kill()
            acknowledged = int([first, *writer.stdout][-1])
        found = store.open(project_id).project
        assert int(found.name) in (acknowledged, acknowledged + 1)
        assert found.source == "x" * int(found.name)
