import ast
from collections import defaultdict

from tests.helpers import ROOT


def type_names(module):
    for node in ast.parse(module.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            name = getattr(target, "id", "")
            if name.lstrip("_")[:1].isupper() and not name.isupper():
                yield name


def test_each_type_name_has_one_meaning():
    places = defaultdict(list)
    for module in (*ROOT.glob("forecasting/**/*.py"), *ROOT.glob("pages/**/*.py")):
        for name in type_names(module):
            places[name].append(str(module.relative_to(ROOT)))
    assert {name: found for name, found in places.items() if len(found) > 1} == {}
