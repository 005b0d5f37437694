"""The C calls give Python's bytes: whole, with strides, and in regions on threads."""

import ctypes
import itertools
import warnings
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version

import c_calls as c
import numpy as np
import pytest
from skimage import data

import vecfilt_c
from vecfilt_c import FILTERS, noise

PHOTO = noise.correlated(data.astronaut()[:300, 100:400], 0.05, rng=0)
SMALL = PHOTO[100:113, 100:137]
WHITES = dict(zip(c.DTYPES, [255, 127, 65535, 32767, 1e6, 1e6, 1e9, 1e9, 1, 1, 1], strict=True))


def converted(image, dtype):
    return (image * (WHITES[dtype] / 255)).astype(dtype)


def sky(shift=0, shape=(280, 300), sharpness=0.25):
    """Stars that move with `shift`, and hits that differ with it."""
    stars, own = np.random.default_rng(0), np.random.default_rng([1, shift + 9])
    frame = own.normal(1000, 10, shape)
    rows, columns = np.ogrid[: shape[0], : shape[1]]
    for y, x in stars.uniform(0, 1, (150, 2)) * shape:
        frame += 2000 * np.exp(-sharpness * ((rows - y) ** 2 + (columns - x - shift) ** 2))
    frame[own.random(shape) < 0.001] += 3000
    return frame.astype(np.uint16)


def from_c(kind, options, image, replaced=None):
    return c.one_step(kind, options, image, np.empty_like(image), replaced)


def assert_same(got, expected):
    assert got.shape == expected.shape
    assert got.astype(expected.dtype).tobytes() == expected.tobytes()


def weights_for(name, side=3):
    return {"weights": np.arange(side**2).reshape(side, side) % 3 + 0.3} if name[0] == "w" else {}


def test_the_version_and_the_list_of_filters():
    assert c.text("vf_version") == version("vecfilt_c")
    names = [c.text("vf_filter_name", index) for index in range(len(FILTERS) + 1)]
    assert names == [*FILTERS, ""]


@pytest.mark.parametrize("name", FILTERS)
def test_a_filter_with_its_defaults_in_every_dtype(name):
    for dtype in c.DTYPES:
        image, own = converted(SMALL, dtype), weights_for(name)
        try:
            expected = vecfilt_c.apply(name, image, **own)
        except ValueError:
            with pytest.raises(c.RefusedError, match="data_range"):
                from_c("apply", c.settings_for(name, dtype, **own), image)
            own["data_range"] = WHITES[dtype]
            expected = vecfilt_c.apply(name, image, **own)
        assert_same(from_c("apply", c.settings_for(name, dtype, **own), image), expected)


@pytest.mark.parametrize("name", FILTERS)
def test_defaults_follow_the_window_also_in_the_low_level_call(name):
    frames, own = np.stack([SMALL, SMALL[::-1] // 3]), weights_for(name, 5)
    expected = vecfilt_c.apply(name, frames, size=5, **own)
    settings = c.settings_for(name, np.uint8, size=(1, 5, 5), **own)
    assert_same(from_c("apply", settings, frames), expected)
    job, part = c.Job(c.image(frames), c.Region((0, 2, 3), (2, 9, 30))), expected[:, 2:9, 3:30]
    result = np.empty_like(part)
    c.require("vf_filter", settings, job, c.image(result), None)
    assert_same(result, part)


@pytest.mark.parametrize(
    ("name", "python", "members"),
    [
        ("rlsf", {"nearest": 5, "sigma": 20}, {"k": 5, "h": 20}),
        ("fastamf", {"nearest": 3}, {"k": 3}),
        ("vmrhf", {"alpha": (2, -3, 1)}, {"rational_alpha": (2, -3, 1)}),
        ("vsdromf", {"thresholds": [9, 20, 70, 80]}, {"thresholds": [9, 20, 70, 80]}),
        ("ddf", {"acos": "exact", "gamma": 0.2}, {"exact_acos": True, "gamma": 0.2}),
        ("kvmf", {"size": (3, 3, 3), "kernel": "cauchy"}, {"size": (3, 3, 3), "kernel": "cauchy"}),
        ("amf", {"mode": "constant", "cval": 0.1}, {"border": "constant", "border_value": 0.1}),
        ("cbrf", {}, {"norm": 1, "peers": 1e300, "gamma": np.nan}),
    ],
)
def test_other_settings(name, python, members):
    frames = converted(np.stack([SMALL, SMALL[::-1]]), "f2")
    settings = c.settings_for(name, frames.dtype, **members)
    assert_same(from_c("apply", settings, frames), vecfilt_c.apply(name, frames, **python))


@pytest.mark.parametrize("dtype", c.DTYPES)
def test_denoise_and_despeckle_with_their_defaults(dtype):
    for picture in PHOTO[:90, :100], sky(shape=(90, 100)) / 64:
        image = converted(picture, dtype)
        assert_same(from_c("clean", None, image), vecfilt_c.denoise(image))
        assert_same(from_c("despeckle", None, image), vecfilt_c.despeckle(image))


SKY = sky()
SPOTS = np.random.default_rng(2).random(SKY.shape) < 0.01
BAYER = SKY + np.tile(np.uint16([[0, 900], [900, 2000]]), (140, 150))
HOLED = np.where(SPOTS, np.nan, SKY)
CLEANINGS = {
    "photograph": (PHOTO[:270, :270], {}),
    "more patches than are read": (np.tile(SKY, (2, 2))[:555, :589], {}),
    "five channels": (np.dstack([PHOTO, PHOTO])[:70, :70, :5], {}),
    "spectrum": (SKY.reshape(1, -1)[:, :5000], {}),
    "upright spectrum": (SKY.reshape(-1, 1)[:5000], {}),
    "frames": (np.stack([SKY[:99], SKY[99:198] // 9])[..., None], {}),
    "keywords": (SKY, {"sensitivity": 3, "polarity": "bright", "data_range": 9000}),
    "recognised mosaic": (BAYER, {}),
    "repeated mosaic": (BAYER, {"cfa": [[1, 3, 1, 3], [3, 7, 3, 7]]}),
    "no mosaic": (BAYER, {"cfa": [[0]]}),
    "kept holes": (HOLED, {}),
    "filled holes": (HOLED, {"nan_policy": "fill"}),
    "mask": (SKY, {"mask": SPOTS}),
    "one mask for all": (np.stack([PHOTO[:280]] * 2), {"mask": SPOTS}),
    "wide mask": (SKY, {"mask": np.ones_like(SPOTS)}),
    "others": (SKY, {"others": [sky(-3), sky(4), np.full_like(SKY, 1000)]}),
    "others and a mask": (SKY, {"others": [sky(4)], "mask": SPOTS}),
    "unrelated others": (SKY, {"others": [SKY[::-1]]}),
    "others of a photograph": (PHOTO[:99], {"others": [PHOTO[2:101]]}),
    "sharp stars": (sky(sharpness=2), {}),
}


@pytest.mark.parametrize("case", CLEANINGS)
def test_denoise_with_its_mask_and_doubts(case):
    image, keywords = CLEANINGS[case]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        expected, flags = vecfilt_c.denoise(image, return_mask=True, **keywords)
    doubts, replaced = ctypes.c_uint(255), np.ones(image.shape, bool)
    options = c.clean_options(doubts=ctypes.pointer(doubts), **keywords)
    assert_same(from_c("clean", options, image, replaced), expected)
    assert_same(replaced, flags)
    said = " ".join(str(warning.message) for warning in caught)
    assert doubts.value == sum(bit for bit in (1, 2, 4, 8) if c.text("vf_doubt_text", bit) in said)
    assert doubts.value & 8 == 8 * (case == "wide mask")


@pytest.mark.parametrize(
    "keywords",
    [{"area": 9, "connectivity": 4}, {"polarity": "dark", "contrast": 2}, {"labels": True}],
)
def test_despeckle_with_its_mask(keywords):
    frames = np.stack([PHOTO[:80], PHOTO[80:160] // 128])
    expected, flags = vecfilt_c.despeckle(frames, return_mask=True, **keywords)
    options = c.despeckle_options(
        **keywords | {"labels": "yes" if "labels" in keywords else "auto"}
    )
    replaced = np.ones((*flags.shape, 1), bool)
    assert_same(from_c("despeckle", options, frames, replaced), expected)
    assert_same(replaced[..., 0], flags)


DEEP = PHOTO[:280].astype(np.uint16) * 257
CALLS = {
    "kvmf": ("apply", lambda: c.settings_for("kvmf", np.uint16), vecfilt_c.kvmf),
    "fastamf": ("apply", lambda: c.settings_for("fastamf", np.uint16), vecfilt_c.fastamf),
    "denoise": ("clean", c.clean_options, vecfilt_c.denoise),
    "despeckle": ("despeckle", c.despeckle_options, vecfilt_c.despeckle),
}
# Two images that lie in one buffer of 60 rows, 80 columns and 3 channels.
VIEWS = {
    "side by side": lambda x: (x[:, :37], x[:, 37:74]),
    "fields": lambda x: (x[::2], x[1::2]),
    "upside down": lambda x: (x[29::-1, :, ::-1], x[30:]),
    "transposed": lambda x: (x[:30, :30], x[:30, 30:60].swapaxes(0, 1)),
    "swapped": lambda x: (x[:30], x[30:].view(x.dtype.newbyteorder())),
}


@pytest.mark.parametrize("layout", VIEWS)
@pytest.mark.parametrize("name", CALLS)
def test_strides_and_that_nothing_else_is_written(name, layout):
    kind, options, function = CALLS[name]
    buffer, expected = DEEP[:60, :80].copy(), DEEP[:60, :80].copy()
    source, target = VIEWS[layout](expected)
    target[...] = function(source.copy())
    c.one_step(kind, options(), *VIEWS[layout](buffer))
    assert_same(buffer, expected)


def in_regions(kind, options, image, rows, columns, replaced=None):
    plan, result = ctypes.c_void_p(), np.zeros_like(image)
    c.require(f"vf_plan_{kind}", options, c.image(image), plan)
    ctypes.memset(ctypes.byref(options), 0xFF, ctypes.sizeof(options))  # The plan has its copy.

    def run(cut):
        (top, bottom), (left, right) = cut
        region = c.Region((0, top, left), (1, bottom, right))
        c.require("vf_run", plan.value, region, c.image(result), c.image(replaced))

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(run, itertools.product(*map(itertools.pairwise, (rows, columns)))))
    c.call("vf_free_plan", plan.value)
    return result


@pytest.mark.parametrize("cuts", [(256, 256), (101, 263)])
@pytest.mark.parametrize("name", CALLS)
def test_regions_on_threads(name, cuts):
    kind, options, function = CALLS[name]
    expected = function(DEEP)
    changed = expected != DEEP if kind == "clean" else (expected != DEEP).any(-1)
    replaced = np.ones_like(changed)
    rows, columns = (0, cuts[0], cuts[0], 280), (0, cuts[1], 300)
    assert_same(in_regions(kind, options(), DEEP, rows, columns, replaced), expected)
    assert_same(replaced, changed)


@pytest.mark.parametrize("case", ["others", "mask", "recognised mosaic"])
def test_regions_with_options(case):
    image, keywords = CLEANINGS[case]
    result = in_regions("clean", c.clean_options(**keywords), image, (0, 99, 280), (0, 257, 300))
    assert_same(result, vecfilt_c.denoise(image, **keywords))
