"""A table as HTML that can be sorted."""

from xml.etree.ElementTree import Element

from vecfilt_c._filters import FILTERS

from .._markup import tag
from .._shown import kind_of
from .._tables import Cell, Table


def as_html(key: str, table: Table) -> Element:
    body = tag("tbody", *(tag("tr", *map(_cell, row)) for row in table.rows))
    headings = (
        tag("th", tag("button", f"{group} {text}".lstrip()), scope="col", class_=cell.get("class"))
        for (text, group), cell in zip(table.headings, body[0], strict=True)
    )
    head = tag("thead", tag("tr", *headings))
    return tag("div", tag("table", head, body, id=f"{key}-table"), class_="card")


def filter_name(name: str) -> Element:
    summary = FILTERS[name].summary if name in FILTERS else None
    return tag("code", name, class_=kind_of(name), title=summary)


def _cell(cell: Cell) -> Element:
    if cell.filters:
        spaced: list[Element | str] = [x for name in cell.filters for x in (" ", filter_name(name))]
        return tag("td", *spaced[1:])
    if cell.value is None:
        return tag("td", cell.text)
    return tag(
        "td",
        tag("b", cell.text) if cell.is_best else cell.text,
        *([] if cell.note is None else [tag("small", cell.note)]),
        data_value=repr(cell.value),
        class_="number",
        # The better the rank, the deeper the colour.
        style=None if cell.merit is None else f"--merit:{cell.merit**3:.2f}",
    )
