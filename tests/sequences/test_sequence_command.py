import weakref
from pathlib import Path

import numpy as np
import pytest
import tifffile
from astropy.io import fits
from PIL import Image

from training.held_out import sequence_scenes as scenes
from vecfilt_c import denoise, imread
from vecfilt_c._cli import batch

NIGHT = scenes.night(side=80, count=8, stars=12, hits=4, hot=8).damaged
OTHER = scenes.night(1, side=80, count=8, stars=12, hits=4, hot=8).damaged
CLEAN, CLEAN_OTHER = denoise(NIGHT, time_axis=0), denoise(OTHER, time_axis=0)
NAMES = [f"frame{number}.png" for number in range(6, 14)]
same = np.testing.assert_array_equal


def save(folder, frames=NIGHT, names=NAMES):
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, frame in zip(names, frames, strict=True):
        Image.fromarray(frame).save(Path(folder, name))


def load(folder, names=NAMES):
    return np.array([imread(Path(folder, name)) for name in names])


def test_each_folder_is_one_sequence_in_natural_order(vecfilt):
    save("in/a")
    save("in/b", OTHER)
    lines = vecfilt("denoise in -r -o out --sequence").out.splitlines()
    same(load("out/a"), CLEAN)
    same(load("out/b"), CLEAN_OTHER)
    assert [Path(line.split(":")[0]).name for line in lines] == 2 * NAMES


def test_named_files_keep_the_order_given(vecfilt):
    names = [f"{letter}.png" for letter in "dagcfbhe"]
    save(".", names=names)
    vecfilt("denoise", *names, "-o out/ --sequence")
    same(load("out", names), CLEAN)


def test_in_place_reads_each_file_once_and_holds_few(vecfilt, monkeypatch):
    save("in")
    read, names, pictures, most = batch.read, [], [], 0

    def counting(path, arguments):
        nonlocal most
        picture = read(path, arguments)
        names.append(path.name)
        pictures.append(weakref.ref(picture))
        most = max(most, sum(each() is not None for each in pictures))
        return picture

    monkeypatch.setattr(batch, "read", counting)
    vecfilt("denoise in -o in --sequence --overwrite")
    same(load("in"), CLEAN)
    assert names == NAMES and most <= 6


@pytest.mark.parametrize("index", [0, 3, 7])
@pytest.mark.parametrize(
    ("odd", "words"),
    [(None, "truncated or damaged"), (NIGHT[0, :70], "80x70"), (np.uint8(NIGHT[0] // 99), "uint8")],
)
def test_a_bad_file_is_named_and_its_neighbours_do_without_it(vecfilt, index, odd, words):
    save("in")
    path = Path("in", NAMES[index])
    if odd is None:
        path.write_bytes(path.read_bytes()[:200])
    else:
        Image.fromarray(odd).save(path)
    lines = vecfilt("denoise in -o out --sequence", status=1).err.splitlines()
    (error,) = (line for line in lines if "error" in line)
    assert NAMES[index] in error and words in error
    assert not Path("out", NAMES[index]).exists()
    same(load("out", np.delete(NAMES, index)), denoise(np.delete(NIGHT, index, 0), time_axis=0))


def test_a_resumed_run_gives_the_bytes_of_an_unbroken_one(vecfilt):
    save("in")
    vecfilt("denoise in -o out --sequence")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    for index in (1, 6, 7):
        Path("out", NAMES[index]).unlink()
    assert "skipped 5 of 8" in vecfilt("denoise in -o out --sequence --skip-existing").out
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


@pytest.mark.parametrize(
    "words", ["in -o in", "in -o in --format tif", "in/frame6.png in/frame7.png -o in"]
)
def test_resuming_in_place_is_refused(refusal, words):
    save("in")
    assert "in place" in refusal("denoise", words, "--sequence --skip-existing")


@pytest.mark.parametrize("name", ["stack.tif", "stack.npy", "stack.fits"])
def test_the_frames_of_one_file(vecfilt, name):
    write = {"tif": tifffile.imwrite, "npy": np.save, "fits": fits.writeto}[name.split(".")[1]]
    write(name, NIGHT)
    vecfilt("denoise", name, "-o out/ --sequence")
    same(imread(Path("out", name)), CLEAN)


def test_pages_that_were_saved_one_by_one(vecfilt):
    with tifffile.TiffWriter("pages.tif") as file:
        for frame in NIGHT:
            file.write(frame)
    vecfilt("denoise pages.tif -o out.tif --sequence")
    same(imread("out.tif"), CLEAN)


@pytest.mark.parametrize(("axes", "axis"), [("TZYX", 1), ("ZTYX", 0)])
def test_a_file_with_an_axis_of_time_runs_along_it(vecfilt, axes, axis):
    Path("in").mkdir()
    for name in ("a", "b"):
        both = np.stack([NIGHT, OTHER], axis)
        tifffile.imwrite(f"in/{name}.ome.tif", both, metadata={"axes": axes})
    vecfilt("denoise in -o out --sequence")
    same(tifffile.imread("out/b.ome.tif"), np.stack([CLEAN, CLEAN_OTHER], axis))


def test_pages_of_another_size_are_named(refusal):
    first, second = Image.fromarray(NIGHT[0]), Image.fromarray(NIGHT[1, :70])
    first.save("pages.tif", save_all=True, append_images=[first, second])
    assert "frame 2 has 80x70" in refusal("denoise pages.tif -o out.tif --sequence")


def test_chips_go_with_the_same_chip_of_other_files_and_never_with_each_other(vecfilt):
    def write(name, chips):
        fits.HDUList([fits.PrimaryHDU(), *map(fits.ImageHDU, chips)]).writeto(name)

    Path("in").mkdir()
    for number, chips in enumerate(zip(NIGHT, OTHER, strict=True)):
        write(f"in/{number}.fits", chips)
    vecfilt("denoise in -o out --sequence")
    same(imread("out/3.fits"), [CLEAN[3], CLEAN_OTHER[3]])
    assert "denoise --sequence" in str(fits.getheader("out/3.fits")) + str(
        fits.getheader("out/3.fits", 1)
    )

    write("chips.fits", NIGHT[:3])
    assert "no other frame" in vecfilt("denoise chips.fits -o alone.fits --sequence").err
    same(imread("alone.fits"), denoise(NIGHT[:3], channel_axis=None))
