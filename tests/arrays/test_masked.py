"""A masked value is a NaN, in any dtype and any container."""

import tracemalloc

import numpy as np
import pytest
from array_helpers import DTYPES, MODES, NAMES, assert_same, photo, run, run_python

import vecfilt_c
from vecfilt_c._arrays import masked
from vecfilt_c._filters.operation import _SAME_AS_ON_FLOATS


def call(name, image, **keywords):
    return (
        vecfilt_c.denoise(image, **keywords) if name == "denoise" else run(name, image, **keywords)
    )


def holes(shape):
    mask = np.random.default_rng(2).random(shape) < 0.03
    mask[10:22, 10:22] = True
    return mask


def masked_photo(dtype="u1", rows=48, columns=56):
    """Under the mask lies the most harmful value of the dtype."""
    values = (photo(rows, columns) // 2).astype(dtype)
    mask = holes(values.shape)
    values[mask] = (np.finfo if values.dtype.kind == "f" else np.iinfo)(values.dtype).max
    return np.ma.MaskedArray(values, mask, fill_value=7)


def assert_same_masked(actual, expected):
    assert_same(actual.mask, expected.mask)
    assert_same(actual.data, expected.data)


def assert_like_nan(name, image, **keywords):
    is_single = image.dtype.name in ("uint8", "uint16", "int16")
    floats = image.astype(image.dtype if image.dtype.kind == "f" else "f4" if is_single else "f8")
    expected = call(name, floats.filled(np.nan), data_range=127, **keywords)
    mask = np.isnan(expected)
    if image.dtype.kind != "f":
        limits = np.iinfo(image.dtype)
        expected = np.floor(np.nan_to_num(expected).astype(float) + 0.5).clip(
            limits.min, limits.max
        )
    result = call(name, image, data_range=127, **keywords)
    assert_same(result.mask, mask)
    assert_same(result.data[~mask], expected[~mask].astype(image.dtype))
    assert_same(result.data[mask], image.data[mask])
    return result


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(masked, "_SAMPLES_IN_A_PIECE", 300)
    monkeypatch.setattr(masked, "_MARGINS_IN_A_PIECE", 1)


@pytest.mark.parametrize("name", [*NAMES, "denoise"])
def test_every_function(name):
    image = masked_photo()
    result = assert_like_nan(name, image)
    assert_same(result.mask, image.mask)
    assert result.fill_value == 7
    assert not np.shares_memory(result.mask, image.mask)


@pytest.mark.parametrize("name", sorted(_SAME_AS_ON_FLOATS))
@pytest.mark.parametrize("dtype", ["u1", ">u2", "i2", "i4"])
def test_integers_that_skip_the_floats(name, dtype):
    rng = np.random.default_rng(0)
    # Few levels make many ties. The first shape has several tiles.
    shapes = [(150, 420, 3), (9, 70, 3), (9, 70, 1), (1, 5, 4), (20, 3, 2)]
    for shape, mode in zip(shapes, MODES, strict=True):
        values = rng.choice(np.array([0, 1, 45, 46, 127], dtype), shape)
        # True is 255 in a mask that comes from Pillow.
        mask = ((rng.random(shape) < 0.03) * np.uint8(255)).view(bool)
        image = np.ma.MaskedArray(values, mask)[:, ::-1]
        for nan_policy in "keep", "fill":
            assert_like_nan(name, image, mode=mode, nan_policy=nan_policy, channel_axis=-1)


@pytest.mark.parametrize("keywords", [{}, {"norm": 1}, {"size": 5}, {"size": (3, 1, 3)}])
@pytest.mark.parametrize("nan_policy", ["keep", "fill"])
def test_masked_integers_are_flagged_as_floats_are(keywords, nan_policy):
    values = np.stack([photo(40, 50), photo(40, 50)[::-1]])
    mask = np.random.default_rng(0).random((2, 40, 50, 1)) < 0.05
    image = np.ma.MaskedArray(values, np.broadcast_to(mask, values.shape))
    keywords = keywords | {"nan_policy": nan_policy, "return_mask": True, "data_range": 255}
    result, replaced = vecfilt_c.pgf(image, **keywords)
    expected, expected_replaced = vecfilt_c.pgf(image.astype("f4"), **keywords)
    assert np.array_equal(result.data, expected.data)
    assert_same(result.mask, expected.mask)
    assert_same(replaced, expected_replaced)


@pytest.mark.parametrize("name", ["vmf", "amf", "kvmf", "denoise"])
@pytest.mark.parametrize("nan_policy", ["keep", "fill"])
@pytest.mark.parametrize("dtype", [*DTYPES, ">i2", ">f4"])
def test_every_dtype(dtype, nan_policy, name):
    assert_like_nan(name, masked_photo(dtype), nan_policy=nan_policy)


def test_fill_unmasks_what_it_fills_and_raise_refuses():
    image = masked_photo()
    assert vecfilt_c.vmf(image, nan_policy="fill").mask[10:22, 10:22, 0].sum() in range(100, 121)
    with pytest.raises(ValueError, match="masked values, and nan_policy is 'raise'"):
        vecfilt_c.vmf(image, nan_policy="raise")


@pytest.mark.parametrize("name", ["vmf", "pgf", "fvmf", "acwddf", "denoise"])
def test_a_masked_corner_changes_little_elsewhere(name):
    image = np.ma.MaskedArray(photo(90, 90))
    image[0, 0] = np.ma.masked
    assert (call(name, image) != call(name, image.data))[9:, 9:].mean() < 0.002


def test_the_scale_is_judged_without_masked_values():
    image = np.ma.masked_equal(np.where(photo() > 60, -9999, photo() / 255), -9999)
    assert_same(vecfilt_c.pgf(image).mask, image.mask)


@pytest.mark.parametrize("mode", MODES)
def test_pieces_leave_no_seams(small_pieces, mode):
    video = np.ma.stack([masked_photo(), masked_photo()[::-1]] * 2)
    assert_like_nan("kvmf", video, mode=mode, size=(3, 5), nan_policy="fill")
    assert_like_nan("vmf", video.transpose(3, 0, 1, 2), mode=mode, size=(3, 3, 3), channel_axis=0)


def test_denoise_in_pieces(small_pieces):
    batch = np.ma.stack([masked_photo("u2", 440, 300), masked_photo("u2", 440, 300)[::-1]])
    batch = np.ma.concatenate([batch, batch], axis=1)[..., :1]
    assert_like_nan("denoise", batch)
    assert_like_nan("denoise", batch, mask=batch.data[0, ..., 0] % 17 == 0)


@pytest.mark.parametrize("name", ["pgf", "acwvmf", "denoise"])
def test_flags_tell_what_changed(name):
    image = masked_photo()
    result, replaced = call(name, image, nan_policy="fill", return_mask=True)
    changed = (result.data != image.data) | (result.mask != image.mask)
    assert_same(replaced, changed if name == "denoise" else changed.any(axis=-1))


@pytest.mark.parametrize("name", ["vmf", "denoise"])
@pytest.mark.parametrize("hard", [False, True])
def test_in_place(thin_slabs, name, hard):
    image = masked_photo()
    expected = call(name, image, nan_policy="fill")
    image = image.harden_mask() if hard else image
    assert call(name, image, out=image, nan_policy="fill") is image
    assert_same_masked(image, expected)
    assert image.hardmask == hard


def test_a_plain_out_takes_the_values_and_the_mask_is_returned():
    out = np.empty_like(photo())
    result = vecfilt_c.vmf(masked_photo(), out=out)
    assert np.shares_memory(result.data, out)
    assert_same_masked(result, vecfilt_c.vmf(masked_photo()))


@pytest.mark.parametrize("mask", [np.ma.nomask, False, True])
def test_nothing_or_everything_masked(mask):
    image = np.ma.MaskedArray(photo(), mask)
    for name in "kvmf", "denoise":
        result = call(name, image)
        assert_same(result.mask, image.mask)
        assert_same(result.data, photo() if mask is True else call(name, photo()))


def test_an_object_that_reads_as_a_masked_array():
    class Variable:
        def __array__(self, dtype=None, copy=None):
            return masked_photo()

    assert_same_masked(vecfilt_c.vmf(Variable()), vecfilt_c.vmf(masked_photo()))


def test_memory_is_bounded(monkeypatch):
    monkeypatch.setattr(masked, "_SAMPLES_IN_A_PIECE", 1 << 14)
    image = np.ma.MaskedArray(np.zeros((1000, 1000), np.uint8), np.eye(1000, dtype=bool))
    tracemalloc.start()
    try:
        vecfilt_c.kvmf(image)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 4 * image.size  # the result, its mask twice, and no float copy


@pytest.mark.parametrize("name", ["amf", "kvmf", "pgf", "denoise"])
@pytest.mark.parametrize("dtype", ["i8", "f4"])
def test_dask_chunks_with_masks(name, dtype):
    da = pytest.importorskip("dask.array")
    image = masked_photo(dtype)
    keywords = {"data_range": 127}
    if dtype == "f4":
        image, keywords = image / np.float32(127), {}
    result = call(name, da.from_array(image, ((20, 0, 28), 30, 2), asarray=False), **keywords)
    assert_same_masked(result.compute(), call(name, image, **keywords))


def test_astropy_is_not_imported():
    script = """
        import sys, numpy as np, vecfilt_c
        vecfilt_c.denoise(np.ma.masked_equal(np.eye(9), 1))
        print("astropy" in sys.modules)
    """
    assert run_python(script) == "False"


@pytest.mark.parametrize("name", ["vmf", "denoise"])
class TestAstropy:
    @pytest.fixture(autouse=True)
    def _import(self):
        self.nddata = pytest.importorskip("astropy.nddata")
        self.units = pytest.importorskip("astropy.units")
        self.Masked = pytest.importorskip("astropy.utils.masked").Masked
        self.image = masked_photo("u2")[..., 0]

    def test_ccd_data(self, name):
        from astropy.io.fits import Header
        from astropy.wcs import WCS

        ccd = self.nddata.CCDData(
            self.image.data,
            mask=self.image.mask,
            unit="adu",
            header=Header({"EXPTIME": 30}),
            wcs=WCS(naxis=2),
            uncertainty=self.nddata.StdDevUncertainty(np.ones(self.image.shape)),
        )
        result = call(name, ccd)
        assert type(result) is type(ccd)
        assert_same_masked(result, call(name, self.image))
        assert (result.unit, result.header) == (ccd.unit, ccd.header)
        assert result.wcs.wcs.compare(ccd.wcs.wcs)
        assert result.uncertainty.parent_nddata is result
        result.header["EXPTIME"] = 0
        assert ccd.header["EXPTIME"] == 30

        expected = call(name, self.image, nan_policy="fill")
        assert call(name, ccd, out=ccd, nan_policy="fill") is ccd
        assert_same_masked(ccd, expected)

    def test_nddata_keeps_integer_flags_or_no_mask(self, name):
        flags = self.image.mask * np.uint8(4)
        result = call(name, self.nddata.NDData(self.image.data, mask=flags, meta={"a": 1}))
        assert_same(result.mask, flags)
        assert_same(result.data, call(name, self.image).data)
        assert result.meta == {"a": 1}
        assert call(name, self.nddata.NDData(self.image.data)).mask is None
        with pytest.raises(ValueError, match="its mask has"):
            call(name, self.nddata.NDData(self.image.data, mask=flags[:5]))

    def test_masked_and_quantity(self, name):
        image = self.image.astype(float)
        quantity = image.data * self.units.Jy
        result = call(name, quantity)
        assert result.unit == self.units.Jy
        assert_same(result.value, call(name, image.data))
        with pytest.raises(ValueError, match="unit"):
            call(name, quantity, out=image.data * self.units.m)
        for values in image.data, quantity:
            given = self.Masked(values, mask=image.mask)
            result = call(name, given)
            assert type(result) is type(given)
            assert getattr(result, "unit", None) == getattr(given, "unit", None)
            assert_same(result.mask, image.mask)
            assert_same(np.asarray(result.unmasked), call(name, image).data)

    def test_the_metrics_refuse_to_drop_a_mask(self, name):
        given = self.Masked(self.image.data, mask=self.image.mask)
        with pytest.raises(TypeError, match="mask would be lost"):
            vecfilt_c.metrics.mae(given, call(name, given))
