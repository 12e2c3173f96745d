"""Every public method has an example that runs, and a signature without internal types."""

import doctest
import inspect

import pandas as pd
import pytest

from forecasting import Project
from tests.api.budgets import figures, monthly

METHODS = [name for name, _ in inspect.getmembers(Project, callable) if not name.startswith("_")]


@pytest.mark.parametrize("name", ["", *METHODS])
def test_the_example_runs(project, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    figures().to_csv("budget.csv", index=False)
    names = {"Project": Project, "pd": pd, "project": project, "monthly_project": monthly()}
    text = inspect.getdoc(getattr(Project, name, Project))
    example = doctest.DocTestParser().get_doctest(text, names, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


@pytest.mark.parametrize("name", METHODS)
def test_the_signature_is_plain(name):
    assert "forecasting." not in str(inspect.signature(getattr(Project, name)))
