"""Sortable tables, and the cells that go in them."""

from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element

from vecfilt_c._filters import FILTERS

from .._published import PAPER_FILTERS
from .markup import tag

NAMES = {"mae": "MAE", "mse": "MSE", "ncd": "NCD", "time": "time"}
FORMATS = {"mae": ".3f", "mse": ".1f", "ncd": ".4f"}
KINDS = {
    "switching": "repairs only pixels that fail a test",
    "uniform": "filters every pixel",
    "guest": "not in the paper's ranking",
}


def kind_of(name: str) -> str:
    if name not in PAPER_FILTERS:
        return "guest"
    return "switching" if FILTERS[name].switches else "uniform"


def legend(names: Iterable[str]) -> Element:
    present = set(map(kind_of, names))
    keys = (tag("span", text, class_=kind) for kind, text in KINDS.items() if kind in present)
    return tag("p", *keys, class_="legend")


def filter_name(name: str) -> Element:
    summary = FILTERS[name].summary if name in FILTERS else None
    return tag("code", name, class_=kind_of(name), title=summary)


def number(value: float, format_: str) -> Element:
    return tag("td", format(value, format_), data_value=repr(value), class_="number")


def shaded_rank(rank: float, filters: int) -> Element:
    """The better the rank, the deeper the cell's colour."""
    cell = number(rank, ".2f")
    cell.set("style", f"--merit:{(1 - rank / filters) ** 3:.2f}")
    return cell


def table(key: str, headings: Sequence[str], rows: Iterable[Sequence[Element]]) -> Element:
    body = tag("tbody", *(tag("tr", *row) for row in rows))
    head = tag("tr", *(tag("th", tag("button", heading), scope="col") for heading in headings))
    for heading, cell in zip(head, body[0] if len(body) else (), strict=False):
        if cell.get("class") == "number":
            heading.set("class", "number")
    return tag("div", tag("table", tag("thead", head), body, id=f"{key}-table"), class_="card")
