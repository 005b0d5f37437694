"""Without imagecodecs, a file is either read in full or refused with the name of the extra."""

import subprocess
import sys

import numpy as np
import tifffile
from file_samples import assert_same, filtered, pixels, write_with_pypng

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
