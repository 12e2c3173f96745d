"""Small yearly tables in the long layout."""


def long_table(name, values, first=2020):
    rows = (f"{name},{year},{value}\n" for year, value in enumerate(values, first))
    return "series,period,value\n" + "".join(rows)
