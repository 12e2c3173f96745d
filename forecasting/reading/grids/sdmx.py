"""SDMX data messages, in XML or JSON, as the table that SDMX-CSV would give."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import say
from forecasting.reading.grids.grid import Cell, Grid, check_cells, nowhere
from forecasting.reading.grids.text_files import decode
from forecasting.reading.options import Options

_OPENING = 2**14  # bytes in which a message says what it is
_XML = re.compile(rb"<(?:\w+:)?(?:Generic|StructureSpecific|Compact)(?:TimeSeries)?Data[\s>]")
_JSON = re.compile(rb'"(?:dataSets|dimensions)"\s*:\s*[\[{]')
_LEAST_COLUMNS = 5
_PERIOD = "TIME_PERIOD"
_VALUE = "OBS_VALUE"

SdmxRow = dict[str, Cell]


def is_sdmx(content: bytes) -> bool:
    opening = content[:_OPENING].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    kind = {b"<": _XML, b"{": _JSON}.get(opening[:1])
    return bool(kind and kind.search(opening))


def _xml_fields(element: Element, along: str) -> SdmxRow:
    """Structure-specific messages state them as XML attributes, and generic ones as elements."""
    fields: SdmxRow = {key: text for key, text in element.attrib.items() if "}" not in key}
    for child in element:
        tag = child.tag.rpartition("}")[2]
        if tag in ("SeriesKey", "ObsKey", "GroupKey", "Attributes"):
            fields |= {v.get("id") or v.get("concept", ""): v.get("value", "") for v in child}
        elif tag in ("ObsDimension", "Time"):
            fields[child.get("id", along)] = child.get("value") or child.text or ""
        elif tag == "ObsValue":
            fields[_VALUE] = child.get("value", "")
        elif tag == "Comp":
            fields[child.get("id", "")] = " ".join("".join(child.itertext()).split())
    return fields


def _with_groups(observations: list[SdmxRow], groups: Iterable[SdmxRow]) -> list[SdmxRow]:
    """A group states attributes, such as the scale, for all that share some dimensions."""
    known = set().union(*observations)
    indexed: dict[tuple[str, ...], dict[tuple[Cell, ...], SdmxRow]] = defaultdict(dict)
    everywhere = {name for name in known if all(name in each for each in observations)}
    for group in groups:
        names = tuple(name for name in group if name in everywhere)
        indexed[names].setdefault(tuple(group[name] for name in names), {}).update(group)
    for each in observations:
        for names, by_key in indexed.items():
            for name, value in by_key.get(tuple(each[name] for name in names), {}).items():
                each.setdefault(name, value)
    return observations


def _from_xml(text: str) -> Iterator[SdmxRow]:
    root = ElementTree.fromstring(text)
    header = root.find("{*}Header/{*}Structure")
    along = _PERIOD if header is None else header.get("dimensionAtObservation", _PERIOD)
    for data in root.iterfind("{*}DataSet"):
        shared = _xml_fields(data, along)
        observations = []
        for series in (data, *data.iterfind(".//{*}Series")):
            stated = shared | _xml_fields(series, along)
            observations += [stated | _xml_fields(o, along) for o in series.iterfind("{*}Obs")]
        groups = (_xml_fields(group, along) for group in data.iterfind("{*}Group"))
        yield from _with_groups(observations, groups)


def _json_cell(value: Any) -> Cell:
    if isinstance(value, int | float):
        return float(value)
    return " ".join(map(str, value)) if isinstance(value, list) else str(value or "")


def _json_fields(components: list[Any], places: list[Any] | None) -> SdmxRow:
    """A place is the number of one of a component's values, or the value if it lists none."""
    fields: SdmxRow = {}
    for component, place in zip_longest(components, (places or [])[: len(components)]):
        name = component["id"]
        if place in (None, ""):
            if "default" in component:
                fields[name] = _json_cell(component["default"])
        elif isinstance(place, list) or not component.get("values"):
            fields[name] = _json_cell(place)
        elif value := component["values"][int(place)]:
            code, label = value.get("id"), value.get("name", value.get("value"))
            is_labelled = code and label and code != label and name != _PERIOD
            fields[name] = f"{code}: {label}" if is_labelled else _json_cell(code or label)
    return fields


def _from_data_set(data: dict[str, Any], structure: dict[str, Any]) -> list[SdmxRow]:
    dimensions, attributes = (
        defaultdict(list, {level.lower(): each for level, each in structure.get(kind, {}).items()})
        for kind in ("dimensions", "attributes")
    )

    def stated(level: str, key: str, places: list[Any] | None) -> SdmxRow:
        named = _json_fields(dimensions[level], key.split(":"))
        return named | _json_fields(attributes[level], places)

    shared = stated("dataset", ":".join("0" * len(dimensions["dataset"])), data.get("attributes"))
    observations = []
    for key, series in (data.get("series") or {"": data}).items():
        common = shared | stated("series", key, series.get("attributes"))
        for place, (value, *places) in series.get("observations", {}).items():
            own = stated("observation", place, places)
            observations.append(common | own | {_VALUE: _json_cell(value)})
    every = [*dimensions["dataset"], *dimensions["series"], *dimensions["observation"]]
    groups = (
        _json_fields(every, key.split(":")) | _json_fields(attributes["dimensiongroup"], places)
        for key, places in data.get("dimensionGroupAttributes", {}).items()
    )
    return _with_groups(observations, groups)


def _from_json(text: str) -> Iterator[SdmxRow]:
    message = json.loads(text)
    body = message.get("data", message)
    structures = body.get("structures") or [body["structure"]]
    for data in body["dataSets"]:
        yield from _from_data_set(data, structures[data.get("structure", 0)])


def sdmx_grid(content: bytes, name: str, options: Options) -> Grid:
    """Nothing that the message links to is fetched, so XML gives codes without their labels."""
    text, notes = decode(content, name, options.encoding)
    text = text.lstrip()
    if "<!DOCTYPE" in text:
        raise FiscastError(
            say("“{file}” defines its own XML entities. Download it as CSV.", file=name)
        )
    figures = max(map(text.count, (_VALUE, "ObsValue value", '":[', '": [')))
    check_cells(figures * _LEAST_COLUMNS, name)  # before the message is parsed
    observations = list(_from_xml(text) if text.startswith("<") else _from_json(text))
    names = list(dict.fromkeys(name for each in observations for name in each))
    if _PERIOD not in names or _VALUE not in names:
        raise FiscastError(
            say("“{file}” is SDMX without figures by period. Download the data as CSV.", file=name)
        )
    check_cells(len(names) * len(observations), name)
    rows: list[list[Cell]] = [["", *(each.get(n, "") for n in names)] for each in observations]
    return Grid("", [["STRUCTURE_ID", *names], *rows], notes=notes, moved_from=nowhere)
