"""Flip single bits in a store, and count what a user would see: `python -m benchmarks.bit_flips`."""

import argparse
import random
import shutil
import tempfile
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

from forecasting.core.contest import Contest, ContestAnswer, Entry
from forecasting.core.errors import FiscastError
from forecasting.project.document import Document
from forecasting.project.lines import Line
from forecasting.storage import backups
from forecasting.storage.contests import Contests
from forecasting.storage.store import _documents

PROJECTS, REVISIONS = 3, 4
FAILURES = ("raw exception", "silently changed", "no remedy given", "not restored")
Readings = dict[str, Callable[[Contests], object]]


def _budget(name: str, chance: random.Random) -> Document:
    figures = (tuple(round(chance.uniform(50, 900), 1) for _ in range(60)) for _ in range(3))
    lines = [Line(name=f"Tax {at}", start="2019-01", values=v) for at, v in enumerate(figures)]
    return Document.of(name=name, lines=lines)


def _fill(store: Contests, chance: random.Random) -> Readings:
    """Returns all the ways to read what was stored."""
    readings: Readings = {"list": Contests.projects}
    for name in (f"Budget {number}" for number in range(PROJECTS)):
        saved = store.create(_budget(name, chance))
        key = saved.revision.project_id
        for _ in range(REVISIONS - 1):
            saved = store.save(saved, _budget(name, chance), "Revised the figures")
        for number in (None, *range(1, REVISIONS + 1)):
            readings[f"{name}: {number}"] = partial(Contests.open, project_id=key, number=number)
        readings[f"{name}: history"] = partial(Contests.history, project_id=key)
    code = store.start(key, Contest(origin=2023, questions=(), solutions=()))
    store.enter(code, "browser", Entry("Ana", (ContestAnswer(value=5, low=4, high=7),)))
    readings["contest: entries"] = partial(Contests.entries, code=code)
    return readings


def _outcome(store: Contests, readings: Readings, truth: dict[str, object]) -> str:
    _documents.clear()
    refused = set()
    for name, read in readings.items():
        try:
            found = read(store)
        except FiscastError as error:
            if "from the backups" not in str(error):
                return "no remedy given"
            refused.add(name.split(":")[0])
            continue
        if found != truth[name]:
            if not (isinstance(found, dict) and "A damaged project" in found.values()):
                return "silently changed"
            refused.add(name)
    if not refused:
        return "no effect"
    projects = sum(name.startswith("Budget") for name in refused)
    return "message; several projects wait" if projects > 1 else "message; other projects open"


def _trial(store: Contests, readings: Readings, truth: dict[str, object]) -> str:
    try:
        outcome = _outcome(store, readings, truth)
        if outcome.startswith("message"):
            store.restore_backups()
            return outcome if _outcome(store, readings, truth) == "no effect" else "not restored"
        return outcome
    except FiscastError:
        return "not restored"
    except Exception:
        return "raw exception"


def flip_bits(folder: Path, count: int, seed: int = 0) -> Counter[str]:
    """After each message, the store is restored and everything is compared again."""
    chance = random.Random(seed)
    original = Contests(folder / "original")
    readings = _fill(original, chance)
    truth = {name: read(original) for name, read in readings.items()}
    backups.make(original.path)
    outcomes = Counter[str]()
    for _ in range(count):
        store = Contests(Path(shutil.copytree(original.path.parent, folder / "flipped")))
        content = bytearray(store.path.read_bytes())
        content[chance.randrange(len(content))] ^= 1 << chance.randrange(8)
        store.path.write_bytes(content)
        outcomes[_trial(store, readings, truth)] += 1
        shutil.rmtree(store.path.parent)
    return outcomes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--flips", type=int, default=1500)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        outcomes = flip_bits(Path(folder), given.flips, given.seed)
    for outcome in dict.fromkeys([*sorted(outcomes), *FAILURES]):
        print(f"{outcomes[outcome]:6,}  {outcome}")
    raise SystemExit(any(outcomes[failure] for failure in FAILURES))


if __name__ == "__main__":
    main()
