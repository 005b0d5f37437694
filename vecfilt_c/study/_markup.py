"""HTML and SVG as element trees, so that text is always escaped and never read as markup."""

from importlib import resources
from xml.etree.ElementTree import Element


def asset(name: str) -> str:
    return (resources.files(__package__) / "assets" / name).read_text("utf-8")


def tag(name: str, /, *children: Element | str, **attributes: object) -> Element:
    """Make an element. `class_` and `data_value` give the attributes class and data-value."""
    element = Element(name)
    for key, value in attributes.items():
        if value is not None:
            text = f"{value:.6g}" if isinstance(value, float) else str(value)
            element.set(key.rstrip("_").replace("_", "-"), text)
    for child in children:
        if not isinstance(child, str):
            element.append(child)
        elif len(element):
            element[-1].tail = (element[-1].tail or "") + child
        else:
            element.text = (element.text or "") + child
    return element
