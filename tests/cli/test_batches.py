"""Several inputs, folders, and the care taken over existing files."""

import os
import sys
from pathlib import Path

import numpy as np
import pytest
import tifffile
from command_samples import CLEAN, NOISY, files_in, load, save

import vecfilt_c

FILTERED = vecfilt_c.vmf(NOISY)


def test_several_inputs_go_to_a_new_folder_in_silence(vecfilt):
    names = ["A B.PNG", "Ångström 写真.Tif", "x[1].bmp" if os.name == "nt" else "x[1]*.bmp"]
    assert vecfilt("filter vmf", *map(save, names), "-o new/out") == (0, "", "")
    assert files_in("new/out") == sorted(names)
    assert all(np.array_equal(load(f"new/out/{name}"), FILTERED) for name in names)


def test_a_folder_gives_its_images_and_no_other_files(vecfilt):
    save("in/a.png"), save("in/scan", format="TIFF"), save("in/._a.png")
    Path("in/notes.txt").write_text("BMX tyres")
    assert vecfilt("filter vmf in -o out").err == ""
    assert files_in("out") == ["a.png", "scan"]


def test_inner_folders_need_recursive_and_the_output_is_no_input(vecfilt):
    save("in/a.png"), save("in/day 2/a.png")
    assert "--recursive" in vecfilt("filter vmf in -o in/out").err
    vecfilt("filter vmf in -o in/out --recursive --overwrite")
    assert files_in("in/out") == ["a.png", "day 2/a.png"]


def test_format_sets_the_extension_in_a_folder(vecfilt):
    vecfilt("filter vmf", save("a.1.bmp"), "-o out/ --format TIF")
    assert Path("out/a.1.tif").read_bytes().startswith(b"II*")


def test_bad_files_are_reported_and_the_rest_are_done(vecfilt):
    save("in/a.png"), save("in/z.png")
    Path("in/cut.png").write_bytes(Path("in/a.png").read_bytes()[:300])
    Path("in/empty.jpg").touch()
    Path("in/phone.heic").write_bytes(b"\0\0\0\x18ftypheic")
    lines = vecfilt("filter vmf in missing.png -o out", status=1).err.splitlines()
    reported = [Path(line.split(": ")[2]).as_posix() for line in lines]
    assert reported == ["in/cut.png", "in/empty.jpg", "in/phone.heic", "missing.png"]
    assert files_in("out") == ["a.png", "z.png"]


def test_a_name_cannot_break_the_line_or_steer_the_terminal(refusal):
    assert r"a\nb\x1b[2J.png" in refusal("filter vmf -o out.png", Path("a\nb\x1b[2J.png"))


@pytest.mark.parametrize("flag", ["--compare", "--save-mask", "-o"])
def test_nothing_is_replaced_without_overwrite(vecfilt, refusal, flag):
    save("in.png"), save("old.png", CLEAN)
    command = f"filter pgf in.png -o out.png {flag} old.png"
    assert "--overwrite" in refusal(command)
    assert np.array_equal(load("old.png"), CLEAN)
    vecfilt(command, "--overwrite")
    assert not np.array_equal(load("old.png"), CLEAN)


def test_in_place_needs_overwrite(vecfilt, refusal):
    assert "--overwrite" in refusal("filter vmf", save("in.png"), "-o in.png")
    vecfilt("filter vmf in.png -o in.png --overwrite")
    assert np.array_equal(load("in.png"), FILTERED)


def test_a_file_that_is_open_elsewhere_is_named_and_left_whole(refusal, monkeypatch):
    def refuse_as_windows_does(*_):
        error = PermissionError(13, "Access is denied")
        error.winerror = 5
        raise error

    if sys.platform != "win32":
        monkeypatch.setattr(os, "replace", refuse_as_windows_does)
    with save("old.png", CLEAN).open("rb"):
        line = refusal("filter vmf", save("in.png"), "-o old.png --overwrite")
    assert "old.png: it is open in a program" in line
    assert np.array_equal(load("old.png"), CLEAN)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX modes and symbolic links")
def test_in_place_keeps_permissions_and_links(vecfilt):
    save("in.png").chmod(0o640)
    Path("link.png").symlink_to("in.png")
    vecfilt("filter vmf link.png -o link.png --overwrite")
    assert np.array_equal(load("in.png"), FILTERED)
    assert Path("in.png").stat().st_mode & 0o777 == 0o640


def test_a_new_file_has_the_usual_permissions(vecfilt):
    vecfilt("filter vmf", save("in.png"), "-o out.png")
    assert os.stat("out.png").st_mode == os.stat("in.png").st_mode


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a/x.png b/x.png -o out", "would both be written"),
        ("a b -o out", "would both be written"),
        ("a/x.png b/x.bmp -o out --format png", "would both be written"),
        ("a/x.png b/x.bmp -o b --format bmp", "is an input"),
        ("a/x.png -o out.png --compare out.png", "two results"),
        ("a/x.png -o out.png --compare a/x.png", "is an input"),
        ("a/x.png b/x.bmp -o out.png", "a folder is needed"),
        ("a -o out --compare both.png", "a folder is needed"),
        ("a/x.png -o out", "with / for a folder"),
        ("a/x.png -o out.xyz", "cannot write '.xyz'"),
        ("a/x.png -o absent/out.png", "folder does not exist"),
        ("a/x.png -o out.png --format tif", "contradicts"),
        ("a/x.png -o out.png --quality 80", "JPEG and WebP"),
        ("a/x.png -o out.png --save-mask mask.jpg", "blur a mask"),
        ("empty -o out", "no images"),
    ],
)
def test_a_plan_that_cannot_work_is_refused_even_with_overwrite(refusal, arguments, message):
    save("a/x.png"), save("b/x.png"), save("b/x.bmp"), os.mkdir("empty")
    assert message in refusal("filter pgf --overwrite", arguments)


def test_an_input_named_twice_is_done_once(vecfilt):
    save("in/a.png")
    vecfilt("filter vmf in in/a.png ./in/a.png -o out")
    assert files_in("out") == ["a.png"]


def test_flags_may_stand_between_the_inputs(vecfilt):
    vecfilt("filter --size 3 vmf --norm 2", save("a.png"), "-o out", save("b.png"))
    assert files_in("out") == ["a.png", "b.png"]


def test_the_comparison_shows_before_on_the_left_and_after_on_the_right(vecfilt):
    image = np.full((40, 40, 3), 90, np.uint8)
    image[20, 20] = 255, 0, 255
    vecfilt("filter vmf", save("in.png", image), "-o out.png --compare both.png")
    left, right = np.array_split(load("both.png"), 2, axis=1)
    assert [(half == image[20, 20]).all(axis=2).any() for half in (left, right)] == [True, False]
    assert (right == 90).all(axis=2).mean() > 0.5


def test_every_kind_of_image_has_a_comparison_and_a_mask(vecfilt):
    os.mkdir("in")
    images = {
        "dim": NOISY.astype(np.uint16) * 4,
        "holes": np.where(NOISY == 7, np.nan, NOISY / 255),
        "alpha": NOISY[..., :2],
        "bands": np.dstack([NOISY, NOISY]),
        "frames": np.stack([CLEAN, NOISY]),
        "dot": NOISY[:1, :1],
        "line": np.tile(NOISY[:1], (1, 50, 1)),
    }
    for name, image in images.items():
        vecfilt_c.imwrite(f"in/{name}.tif", image)
    assert vecfilt("filter pgf in -o out --compare both --save-mask masks").err == ""
    assert files_in("both") == sorted(f"{name}.tif.compare.png" for name in images)
    assert files_in("masks") == sorted(f"{name}.tif.mask.tif" for name in images)


@pytest.mark.parametrize("failing", ["mask.png", "both.png", "in.png"])
def test_a_job_that_fails_at_any_file_changes_none(refusal, monkeypatch, failing):
    def replace(source, target, real=os.replace):
        if Path(target).name == failing and str(source).endswith(".tmp"):
            raise OSError(5, "Input/output error")
        real(source, target)

    save("in.png"), save("mask.png", CLEAN)
    monkeypatch.setattr(os, "replace", replace)
    command = "filter pgf in.png -o in.png --overwrite --save-mask mask.png --compare both.png"
    assert f"{failing}: Input/output error" in refusal(command)
    assert np.array_equal(load("in.png"), NOISY)
    assert np.array_equal(load("mask.png"), CLEAN)


@pytest.mark.parametrize("has_links", [True, False])
def test_a_writer_that_loses_a_race_leaves_nothing(vecfilt, monkeypatch, has_links):
    def link(source, target, real=os.link, **options):
        if Path(target).name == "out.png":
            Path("out.png").write_text("the winner's")
        if not has_links:
            raise PermissionError(1, "Operation not permitted")
        real(source, target, **options)

    monkeypatch.setattr(os, "link", link)
    outcome = vecfilt("filter pgf", save("in.png"), "-o out.png --save-mask mask.png", status=1)
    assert "out.png: it already exists" in outcome.err
    assert files_in(".") == ["in.png", "out.png"]
    assert Path("out.png").read_text() == "the winner's"


def test_bad_folders_are_reported_and_the_rest_are_done(vecfilt, monkeypatch):
    def iterdir(path, real=Path.iterdir):
        if path.name == "locked":
            raise PermissionError(13, "Permission denied")
        return real(path)

    save("in/locked/a.png"), save("in/open/b.png"), os.mkdir("empty"), os.mkdir("in/bare")
    monkeypatch.setattr(Path, "iterdir", iterdir)
    said = vecfilt("filter vmf empty in -r -o out", status=1).err
    assert "error: empty: this folder has no images" in said
    assert f"error: in{os.sep}locked: Permission denied" in said
    assert f"warning: in{os.sep}bare: this folder has no images" in said
    assert files_in("out") == ["open/b.png"]


@pytest.mark.parametrize("command", ["filter pgf --save-mask out", "noise --compare out"])
def test_skip_existing_writes_only_what_is_missing(vecfilt, command):
    save("in/a.png"), save("in/b.png"), save("in/c.png")
    vecfilt(command, "in -o out")
    files = sorted(Path("out").iterdir())
    whole = [path.read_bytes() for path in files]
    files[3].unlink(), files[4].unlink()  # One input lacks its side file, and one its result.
    kept = {path: path.stat().st_ino for path in files if path.exists()}
    assert "skipped 1 of 3" in vecfilt(command, "in -o out --skip-existing").out
    assert [path.read_bytes() for path in files] == whole
    assert kept == {path: path.stat().st_ino for path in kept}


def test_skip_existing_does_not_take_an_input_for_its_result(refusal):
    assert "cannot tell" in refusal("filter vmf", save("in/a.png"), "-o in --skip-existing")


def test_a_world_file_that_is_left_behind_is_named(vecfilt):
    save("in/map.tif"), Path("in/map.tfw").touch(), Path("in/map.tif.aux.xml").touch()
    assert "map.tfw, map.tif.aux.xml" in vecfilt("filter vmf in -o out").err
    in_place = vecfilt("filter vmf in -o in --overwrite").err
    assert "map.tif.aux.xml beside it still describes the old" in in_place
    assert "tfw" not in in_place


def test_a_window_across_frames_on_a_single_image_earns_a_warning(vecfilt):
    vecfilt_c.imwrite("film.tif", np.stack([NOISY] * 2))
    (line,) = vecfilt("filter vmf film.tif", save("a.png"), "-o out --size 3x1x1").err.splitlines()
    assert "a.png: the window spans frames" in line


def test_channel_axis_is_advised_only_where_it_has_an_effect(vecfilt, refusal):
    planes = np.zeros((600, 5, 5), np.uint8)
    tifffile.imwrite("in.tif", planes, imagej=True), np.save("in.npy", planes)
    tifffile.imwrite("rgb.tif", NOISY)
    assert refusal("filter vmf in.tif -o out.tif").endswith("frames, save them as such")
    assert "axis" not in refusal("denoise rgb.tif -o out.tif --cfa RGGB")
    assert "--channel-axis" in refusal("filter vmf in.npy -o out.tif --channel-axis 0")


@pytest.mark.parametrize("step", [1, 3])
def test_the_comparison_rings_every_repair_and_enlarges_the_largest(vecfilt, step):
    image = np.full((100 * step, 1500 * step), 90, np.uint8)
    spots = [(50, x) for x in range(30, 1480, 36)]
    for y, x in spots:
        image[y * step + step // 2, x * step] = 200
    image[20, 1000:1003] = 33
    vecfilt("filter vmf", save("in.png", image), "-o out.png --compare both.png")
    sheet = load("both.png")
    top, left = np.argwhere((sheet == 90).all(axis=2).cumsum(axis=1) > 500).min(axis=0)[0], 12
    whole, views = np.split(sheet[top:, left : left + 1500], [100])
    is_ring = (whole == (255, 208, 0)).all(axis=2)
    for y, x in spots:
        assert (whole[y, x] == 200).all()
        assert is_ring[y - 9 : y, x].any() and is_ring[y, x - 9 : x].any()
    assert (views == 33).all(axis=2).sum() >= 3 * 8**2
