"""Without an extra, a file is either read in full or refused with the name of the extra."""

import subprocess
import sys

import numpy as np
import pytest
import tifffile
from file_samples import assert_same, filtered, pixels, smooth, write_dng, write_with_pypng
from PIL import Image

import vecfilt_c

WITHOUT_IMAGECODECS = (
    "import sys; sys.modules['imagecodecs'] = None; "
    "from vecfilt_c._cli import main; sys.exit(main())"
)


def test_each_file_is_done_in_full_or_names_the_extra(tmp_path):
    folder, deep = tmp_path / "in", pixels(3, np.uint16)
    folder.mkdir()
    write_with_pypng(folder / "grey16.png", pixels(1, np.uint16))
    write_with_pypng(folder / "needs-rgb16.png", deep)
    write_with_pypng(folder / "needs-grey-alpha16.png", pixels(2, np.uint16))
    tifffile.imwrite(folder / "plain16.tif", deep)
    tifffile.imwrite(folder / "deflate16.tif", deep, compression="zlib", predictor=True)
    tifffile.imwrite(folder / "packbits16.tif", deep, compression="packbits")
    tifffile.imwrite(folder / "lzw8.tif", pixels(), compression="lzw")
    tifffile.imwrite(folder / "lzw-grey16.tif", deep[..., 0], compression="lzw", byteorder=">")
    tifffile.imwrite(folder / "needs-lzw16.tif", deep, compression="lzw")
    tifffile.imwrite(folder / "needs-float.tif", pixels(1, "f4"), compression="zlib", predictor=3)
    tifffile.imwrite(folder / "needs-jpeg2000.tif", deep, compression="jpeg2000")
    for extension in ("png", "webp", "bmp", "ppm", "npy"):
        vecfilt_c.imwrite(folder / f"plain.{extension}", pixels())

    command = [sys.executable, "-c", WITHOUT_IMAGECODECS, "filter", "vmf", "in", "-o", "out"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    refused = sorted(folder.glob("needs-*"))
    assert done.returncode == 1
    for path, line in zip(refused, done.stderr.splitlines(), strict=True):
        assert path.name in line
        assert "vecfilt_c[files]" in line
    for path in folder.iterdir():
        result = tmp_path / "out" / path.name
        if path in refused:
            assert not result.exists()
        else:
            assert_same(vecfilt_c.imread(result), filtered(vecfilt_c.imread(path)))


def run_without(module, code, folder):
    script = f"import sys; sys.modules[{module!r}] = None\n{code}"
    return subprocess.run(
        [sys.executable, "-c", script], cwd=folder, capture_output=True, text=True
    )


def test_a_file_gives_the_same_pixels_with_and_without_imagecodecs(tmp_path):
    xmp = b'<rdf:Description tiff:Orientation="6"/>'
    lzw = {
        "xmp": (pixels(), {"extratags": [(700, "B", len(xmp), xmp)]}),
        "turned": (pixels(), {"extratags": [(274, "H", 1, 6)]}),
        "white": (pixels(1), {"photometric": "miniswhite", "predictor": True}),
        "white16": (pixels(1, "u2"), {"photometric": "miniswhite", "byteorder": ">"}),
        "palette": (pixels(1), {"colormap": pixels(1, "u2", size=(3, 256))}),
        "grey-alpha": (pixels(2), {"photometric": "minisblack", "extrasamples": [2]}),
        "bands": (pixels(3), {"photometric": "minisblack", "planarconfig": "contig"}),
        "spare": (pixels(4), {"photometric": "rgb", "extrasamples": [0], "tile": (16, 16)}),
        "cmyk": (pixels(4), {"photometric": "separated", "rowsperstrip": 4}),
        "lab": (pixels(), {"photometric": "cielab", "bigtiff": True}),
        "planar": (pixels(1, size=(3, 21, 27)), {"photometric": "rgb", "planarconfig": "separate"}),
        "planar2": (pixels(1, size=(2, 21, 27)), {"planarconfig": "separate"}),
        "planar4": (
            pixels(1, size=(4, 21, 27)),
            {"photometric": "rgb", "planarconfig": "separate"},
        ),
        "stack": (pixels(1, size=(50, 8, 19)), {}),
        "ome": (pixels(1, size=(5, 2, 8, 9)), {"ome": True, "metadata": {"axes": "ZCYX"}}),
    }
    for name, (samples, options) in lzw.items():
        tifffile.imwrite(tmp_path / f"{name}.tif", samples, compression="lzw", **options)
    tifffile.imwrite(tmp_path / "subsampled.tif", smooth(), compression="jpeg")
    for mode, compression in [
        ("1", "group3"),
        ("1", "tiff_lzw"),
        ("RGB", "jpeg"),
        ("CMYK", "jpeg"),
    ]:
        image = Image.fromarray(smooth()).convert(mode)
        image.save(tmp_path / f"{mode}-{compression}.tif", compression=compression)
    for interlace in (False, True):
        write_with_pypng(tmp_path / f"{interlace}.png", pixels(4, "u2"), interlace=interlace)
    paths = sorted(tmp_path.iterdir())
    code = (
        "import os, numpy, vecfilt_c\n"
        "for name in os.listdir(): numpy.save(name, vecfilt_c.imread(name))"
    )
    assert run_without("imagecodecs", code, tmp_path).stderr == ""
    for path in paths:
        expected = vecfilt_c.imread(path)
        np.testing.assert_array_equal(np.load(f"{path}.npy"), expected, path.name, strict=True)
    assert_same(vecfilt_c.imread(tmp_path / "xmp.tif"), pixels())


def test_without_imagecodecs_a_page_is_found_without_walking_those_before_it(tmp_path):
    tifffile.imwrite(tmp_path / "in.tif", pixels(1, size=(60, 8, 9)), compression="lzw")
    code = """
import vecfilt_c
from PIL.TiffImagePlugin import ImageFileDirectory_v2 as Directory
load, calls = Directory.load, []
Directory.load = lambda *arguments: calls.append(1) or load(*arguments)
vecfilt_c.imread("in.tif")
print(len(calls))
"""
    assert 60 <= int(run_without("imagecodecs", code, tmp_path).stdout) <= 4 * 60


@pytest.mark.parametrize(
    ("module", "source", "target", "extra"),
    [
        ("astropy", "in.fits", "out.tif", "fits"),
        ("astropy", "in.dng", "out.fits", "fits"),
        ("rawpy", "in.dng", "out.tif", "raw"),
    ],
)
def test_fits_and_raw_name_their_extras(tmp_path, module, source, target, extra):
    vecfilt_c.imwrite(tmp_path / "in.fits", pixels())
    write_dng(tmp_path / "in.dng", pixels(1, "u2", size=(32, 48)))
    code = f"from vecfilt_c._cli import main; main(['denoise', {source!r}, '-o', {target!r}])"
    (line,) = run_without(module, code, tmp_path).stderr.splitlines()
    assert f"needs {module}; install the '{extra}' extra, vecfilt_c[{extra}]" in line
    assert not (tmp_path / target).exists()
