"""Write small budget tables, and print the tree that is read from them."""

from tests.reading.files import read

YEARS = (2020, 2021, 2022, 2023)
# Four years of lines that are no sums of one another.
A = (5210, 5634, 5471, 6302)
B = (3105, 3011, 3478, 3790)
C = (1217, 1409, 1333, 1586)
D = (731, 655, 802, 917)
E = (263, 341, 298, 377)


def plus(*lines):
    return tuple(map(sum, zip(*lines, strict=True)))


def times(line, factor):
    return tuple(round(value * factor) for value in line)


def table(rows, corner="Item", transposed=False):
    """Rows are a label with its figures, or a label alone. Semicolons part label columns."""
    lines = [[corner, *YEARS]]
    for row in rows:
        label, values = (row, [""] * len(YEARS)) if isinstance(row, str) else row
        lines.append([label, *values])
    if transposed:
        lines[0][0] = "Year"
        lines = list(zip(*lines, strict=True))
    return "\n".join(";".join(map(str, line)) for line in lines)


def long_table(columns, rows):
    lines = [f"{columns};period;value"]
    for labels, values in rows:
        lines += [f"{labels};{year};{value}" for year, value in zip(YEARS, values, strict=True)]
    return "\n".join(lines)


def outline(reading):
    """Such as `T(a, -b, !c), [H](d, e)`: b is subtracted, c left out, and H a heading."""
    children = {}
    for item in reading.outturns:
        marks = ("!" if item.left_out else "") + ("-" if item.subtracted else "")
        children.setdefault(item.parent, []).append((item.series.name, marks + item.series.name))
    for heading in reading.headings:
        children.setdefault(heading.parent, []).append((heading.name, f"[{heading.name}]"))

    def under(parent):
        return ", ".join(
            f"{shown}({under(name)})" if name in children else shown
            for name, shown in children[parent]
        )

    return under("")


def tree(content, **options):
    return outline(read(content, **options))


def sides(content, **options):
    return {item.name: item.side for item in read(content, **options).series}


def roles(content, **options):
    outturns = read(content, **options).outturns
    return {item.series.name: item.budget_role for item in outturns if item.budget_role}
