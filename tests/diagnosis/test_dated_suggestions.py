"""An accepted suggestion counts only from when it could have been found."""

import pandas as pd
import pytest

from forecasting import Project


@pytest.mark.parametrize(("later", "kind", "known"), [(0, "one-off", "2021"), (80, "step", "2020")])
def test_a_one_off_shows_only_once_the_next_figure_is_back(later, kind, known):
    years = range(2012, 2025)
    values = [100 + 5 * (y - 2012) + (80 if y == 2020 else later * (y > 2020)) for y in years]
    project = Project.read(pd.DataFrame({"period": years, "VAT": values}))
    events = project.accept_suggestions().events()
    assert events[["period", "kind", "known"]].to_numpy().tolist() == [["2020", kind, known]]
