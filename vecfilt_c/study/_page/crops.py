"""Enlarged details of the filtered images, as in the paper's figures."""

import base64
import io
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .. import _shown
from .._markup import tag
from .._results import Figure, Results
from .sections import Contents
from .tables import filter_name

# With the original and the noisy image, these fill two rows.
FILTERS_SHOWN = 10
ERROR_GAIN = 4


def details(contents: Contents) -> Iterator[Element]:
    study = contents.study
    if not study._figures:
        return
    yield tag(
        "p",
        "The busiest part of an image, enlarged, after the best filters, the plain vector median "
        "and any that the paper does not rank. The scores are those of the whole image.",
    )
    yield tag("input", type="checkbox", id="show-errors")
    yield tag(
        "label",
        f" Show what is still wrong: the error times {ERROR_GAIN}, on white",
        for_="show-errors",
    )
    shown = _shown.noteworthy(study, FILTERS_SHOWN)
    for figure in study._figures:
        noise = study.configurations[figure.configuration]
        yield tag("h3", tag("bdi", study.images[figure.image]), f", {noise}")
        yield tag(
            "div",
            tag("figure", _image(figure.clean, "original"), tag("figcaption", "original")),
            tag("figure", *_views(figure, figure.noisy, "noisy"), tag("figcaption", "noisy")),
            *(_filtered(study, figure, name) for name in shown),
            class_="crops",
        )


def _filtered(study: Results, figure: Figure, name: str) -> Element:
    index = figure.image, figure.configuration, study.filters.index(name)
    scores = (
        tag("span", tag("span", _shown.title(m)), _shown.format_score(m, study.scores[m][index]))
        for m in _shown.metrics(study)
    )
    caption = tag("figcaption", filter_name(name), tag("small", *scores))
    return tag("figure", *_views(figure, figure.filtered[name], name), caption)


def _views(figure: Figure, pixels: NDArray[np.uint8], name: str) -> Iterator[Element]:
    error = ERROR_GAIN * np.abs(pixels.astype(int) - figure.clean)
    yield _image(pixels, name, "result")
    yield _image((255 - error.clip(0, 255)).astype(np.uint8), f"error of {name}", "error")


def _image(pixels: NDArray[np.uint8], description: str, view: str | None = None) -> Element:
    png = io.BytesIO()
    Image.fromarray(pixels).save(png, "PNG")
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    return tag("img", src=source, alt=description, class_=view)
