"""What the child processes of the durability tests do."""

import itertools
import signal

from forecasting.core.errors import FiscastError
from forecasting.project.plans import Assumption
from forecasting.storage.store import Store


def count_for_ever(folder, project_id, pipe):
    store = Store(folder)
    saved = store.open(project_id)
    for number in itertools.count(int(saved.project.name) + 1):
        saved = store.save(
            saved, saved.project.but(name=str(number), source="x" * number), "Counted"
        )
        pipe.send(number)


def add_assumptions(folder, project_id, author, barrier):
    store = Store(folder, author)
    base = store.open(project_id)
    barrier.wait()
    for number in range(10):
        added = (*base.project.assumptions, Assumption(name=f"{author} {number}", value=number))
        base = store.save(base, base.project.but(assumptions=added), "Added an assumption")


def save_with_little_room(folder, project_id, room, text, pipe):
    import resource

    store = Store(folder)
    saved = store.open(project_id)
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    try:
        store.save(saved, saved.project.but(source=text), "Grew")
        pipe.send("saved")
    except FiscastError as error:
        pipe.send(str(error))
