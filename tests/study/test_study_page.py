"""The report's page in a real browser."""

import shutil
from urllib.request import urlopen

import numpy as np
import pytest
from PIL import Image
from study_samples import PHOTOS

from vecfilt_c import study

playwright = pytest.importorskip("playwright.sync_api", reason="install the extra 'browser'")

IMAGE_NAME = '<img src=x onerror="document.title=1"></script>&amp;.png'
FILTER_NAME = "</svg><i>mine</i>"


@pytest.fixture(scope="module")
def browser():
    programs = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
    program = next(filter(None, programs), None)
    if program is None:
        pytest.skip("there is no Chromium on the path")
    with playwright.sync_playwright() as driver:
        no_network = "--host-resolver-rules=MAP * ~NOTFOUND"
        browser = driver.chromium.launch(executable_path=program, args=[no_network])
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def result():
    images = {IMAGE_NAME: PHOTOS["cat.png"], **PHOTOS, "<b>broken</b>": np.zeros(3)}
    with pytest.warns(UserWarning, match="skipped"):
        return study.run(images, functions={FILTER_NAME: np.copy}, levels=[0.05, 0.1])


@pytest.fixture(scope="module")
def page(browser, result, tmp_path_factory):
    address = result.save(tmp_path_factory.mktemp("report")).as_uri()
    page = browser.new_page(offline=True)
    page.requested, page.errors = [], []
    page.on("request", lambda request: page.requested.append(request.url))
    page.on("pageerror", lambda error: page.errors.append(error))
    page.goto(address)
    return page


def column(page, table, number):
    return page.locator(f"#{table}-table td:nth-child({number})").all_text_contents()


def test_it_loads_nothing_else_and_has_no_error(page):
    assert [url for url in page.requested if not url.startswith("data:")] == [page.url]
    assert page.errors == []


def test_names_stay_text(page):
    assert page.title() == "Impulse noise filter study"
    assert IMAGE_NAME in column(page, "images", 1)
    assert column(page, "skipped", 1) == ["<b>broken</b>"]
    assert FILTER_NAME in column(page, "summary", 1)
    assert FILTER_NAME in page.locator("#speed .point text").all_text_contents()
    assert page.locator("i, img[src=x]").count() == 0


def test_a_click_sorts_by_number_and_another_reverses(page, result):
    heading = page.locator("#summary-table th", has_text="MSE")
    heading.click()
    errors = [float(text) for text in column(page, "summary", 5)]
    assert errors == sorted(errors) != sorted(errors, key=str)
    assert column(page, "summary", 1)[0] == next(iter(result.means("mse")))
    heading.click()
    assert [float(text) for text in column(page, "summary", 5)] == errors[::-1]
    assert heading.get_attribute("aria-sort") == "descending"


def test_the_keyboard_sorts_by_name(page):
    page.locator("#mae-table th button").first.press("Enter")
    names = [name for name in column(page, "mae", 1) if name != FILTER_NAME]
    assert names == sorted(study.PAPER_FILTERS)


def centres(page, section):
    script = """points => points.map(point => {
        const box = point.querySelector("circle").getBoundingClientRect();
        return [point.querySelector("text").textContent, [box.x, box.y]];
    })"""
    return dict(page.locator(f"#{section} .point").evaluate_all(script))


def test_the_plots_put_each_filter_where_its_figures_say(page, result):
    drawn, ranks, times = centres(page, "speed"), result.ranks(), result.means("time")
    expected = [(-np.log(times[name]), ranks[name]) for name in result.filters]
    assert_proportional([drawn[name] for name in result.filters], expected)

    drawn, places = centres(page, "paper"), result.agreement().places
    assert set(drawn) == set(study.PAPER_FILTERS)
    assert_proportional(list(drawn.values()), [places[name][::-1] for name in drawn])


def test_the_line_joins_the_filters_that_none_beats_at_both(page, result):
    ranks, times = result.ranks(), result.means("time")
    unbeaten = {
        name
        for name in ranks
        if not any(ranks[other] < ranks[name] and times[other] < times[name] for other in ranks)
    }
    script = """plot => [...plot.querySelectorAll(".point")].filter(point => {
        const { cx, cy } = point.querySelector("circle");
        const isHere = at => Math.hypot(at.x - cx.baseVal.value, at.y - cy.baseVal.value) < 0.1;
        return [...plot.querySelector(".guide").points].some(isHere);
    }).map(point => point.querySelector("text").textContent)"""
    assert set(page.locator("#speed svg").evaluate(script)) == unbeaten


def assert_proportional(drawn, expected):
    for pixels, values in zip(np.transpose(drawn), np.transpose(expected), strict=True):
        assert np.corrcoef(pixels, values)[0, 1] > 0.9999


def test_crops_are_decoded_and_enlarged(page):
    sizes = page.locator("figure img:visible").evaluate_all(
        "all => all.map(i => [i.naturalWidth, i.width])"
    )
    assert len(sizes) == 3 * 12
    assert all(0 < 2 * natural <= shown for natural, shown in sizes)
    captions = page.locator(".crops").first.locator("figcaption").all_inner_texts()
    assert {"original", "noisy", "vmf", FILTER_NAME} <= {text.split()[0] for text in captions}


def shown_pixels(page, caption):
    figure = page.locator("figure", has=page.get_by_text(caption, exact=True)).first
    with urlopen(figure.locator("img:visible").get_attribute("src")) as png:
        return np.array(Image.open(png), int)


def test_a_switch_shows_the_errors_in_place_of_the_results(page):
    original, result = shown_pixels(page, "original"), shown_pixels(page, "vmf")
    page.get_by_label("Show what is still wrong").check()
    error = shown_pixels(page, "vmf")
    page.get_by_label("Show what is still wrong").uncheck()
    assert error.min() < 255
    assert (error == np.maximum(255 - 4 * abs(result - original), 0)).all()


def test_it_fits_a_phone(page):
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.set_viewport_size({"width": 1280, "height": 720})
