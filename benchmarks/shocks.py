"""How long a shock or a scenario takes to give a new framework: `python -m benchmarks.shocks`.

The budget is the made-up country's, with each of its 25 monthly lines split unevenly in two.
"""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from forecasting.analysis.scenarios import ready_reckoner, unmoved
from forecasting.model.results import evaluate
from forecasting.project.demos import demo_named
from forecasting.project.document import Document
from forecasting.project.plans import SHOCKS, Scenario

_YEARS = 3
_NOISE = 0.02  # of each month's split, so that no two lines share a fit


def fifty_lines() -> Document:
    demo = demo_named("made_up_country").project()
    random = np.random.default_rng(0)
    lines = []
    for line in demo.lines:
        if line.side == "driver":
            lines.append(line)
            continue
        values = line.series.values
        part = values * random.normal(0.6, _NOISE, len(values))
        lines.append(line.but(values=part.tolist()))
        lines.append(line.but(name=f"{line.name}, other", values=(values - part).tolist()))
    return demo.but(lines=lines, official=(), rounds=())


def _redraw(project: Document, scenario: Scenario | None) -> None:
    """The framework with every row's band, and the lines that did not move."""
    result = evaluate(project, scenario, _YEARS)
    for key in result.rows:
        result.row(key, "gdp").band()
    if scenario:
        unmoved(result)


def _timed(title: str, work: Callable[[], object]) -> None:
    clock, processor = time.perf_counter(), time.process_time()
    work()
    print(
        f"| {title} | {time.process_time() - processor:.2f} | {time.perf_counter() - clock:.2f} |"
    )


def main() -> None:
    project = fifty_lines()
    print("| Change | Processor, s | Clock, s |\n|---|---|---|")
    _timed("First computation", partial(_redraw, project, None))
    for kind, shock in SHOCKS.items():
        scenario = Scenario(name="Shock", shocks={kind: shock.size})
        _timed(shock.title, partial(_redraw, project, scenario))
    together = Scenario(name="All", shocks={kind: shock.size for kind, shock in SHOCKS.items()})
    _timed("All five shocks", partial(_redraw, project, together))
    for scenario in project.scenarios:
        _timed(f"The scenario {scenario.name}", partial(_redraw, project, scenario))
    _timed("Back to the baseline", partial(_redraw, project, None))
    _timed("The ready reckoner", partial(ready_reckoner, evaluate(project, years=_YEARS), "money"))


if __name__ == "__main__":
    main()
