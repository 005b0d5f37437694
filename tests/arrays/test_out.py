import mmap
import tracemalloc

import numpy as np
import pytest
from array_helpers import MODES, NAMES, assert_same, photo, random_image, run, with_holes

import vecfilt_c
from vecfilt_c._arrays import output

OVERLAPS = {
    "same": lambda memory: (memory, memory),
    "crop": lambda memory: (memory[2:-2, 3:-3],) * 2,
    "channels reversed": lambda memory: (memory[..., ::-1], memory),
    "shifted down": lambda memory: (memory[:-7], memory[7:]),
    "shifted up": lambda memory: (memory[7:], memory[:-7]),
    "shifted right": lambda memory: (memory[:, :-1], memory[:, 1:]),
    "flipped": lambda memory: (memory, memory[::-1]),
    "transposed": lambda memory: (memory, memory.transpose(1, 0, 2)),
    "interleaved": lambda memory: (memory[::2], memory[1::2]),
}


@pytest.mark.parametrize("name", NAMES)
def test_every_filter_works_in_place(name, thin_slabs):
    image = photo()
    assert run(name, image, out=image) is image
    assert_same(image, run(name, photo()))


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("overlap", OVERLAPS)
def test_any_overlap(overlap, mode, order, thin_slabs):
    for memory in (random_image((30, 30, 3)), with_holes(random_image((30, 30, 3), "f4"))):
        image, out = OVERLAPS[overlap](memory.copy(order))
        keywords = {"size": 5, "mode": mode, "nan_policy": "fill", "return_mask": True}
        expected, expected_mask = vecfilt_c.pgf(image.copy(), **keywords)
        _, mask = vecfilt_c.pgf(image, out=out, **keywords)
        assert_same(out, expected)
        assert_same(mask, expected_mask)


@pytest.mark.parametrize("size", [3, (3, 3, 3)])
@pytest.mark.parametrize("shape", [(40, 3, 4, 3), (3, 40, 4, 3), (2, 2, 90, 3), (9, 3, 4, 5, 3)])
def test_batches_and_volumes_in_place(shape, size, thin_slabs, eager_threads):
    image = random_image(shape)
    expected = vecfilt_c.kvmf(image, size=size, mode="wrap", threads=1)
    assert_same(vecfilt_c.kvmf(image, size=size, mode="wrap", threads=3, out=image), expected)


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("overlap", ["same", "crop", "channels reversed", "shifted down"])
def test_in_place_holds_only_a_few_slabs(overlap, order, monkeypatch):
    monkeypatch.setattr(output, "_SLAB_BYTES", 50_000)
    image, out = OVERLAPS[overlap](np.zeros((1000, 500, 3), np.uint8, order))
    tracemalloc.start()
    try:
        vecfilt_c.vmf(image, out=out, mode="wrap")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < image.nbytes / 4


@pytest.mark.parametrize("rows", [slice(None), slice(None, None, -1)])
def test_two_maps_of_one_file(rows, tmp_path):
    path = tmp_path / "image.npy"
    np.save(path, photo())
    vecfilt_c.vmf(np.load(path, mmap_mode="r")[rows], out=np.load(path, mmap_mode="r+"))
    assert_same(np.load(path), vecfilt_c.vmf(photo()[rows]))


def test_a_strided_out_is_written_and_nothing_else():
    image, canvas = photo(), np.zeros((100, 60, 4), np.uint8)
    out = canvas[2:98:2, 2:58, :3]
    vecfilt_c.vmf(image, out=out)
    assert_same(image, photo())
    assert_same(out, vecfilt_c.vmf(image))
    out[...] = 0
    assert not canvas.any()


@pytest.mark.parametrize("dtype", ["u1", ">f4"])
def test_a_large_result_is_an_ordinary_array_that_starts_on_a_huge_page(dtype):
    image = random_image((1500, 1500), dtype).T
    result = vecfilt_c.vmf(image, size=1)
    assert result.flags.c_contiguous and result.flags.writeable
    assert result.ctypes.data % 2**21 == 0
    assert_same(result, image)


@pytest.mark.parametrize("shape", [(1, 100, 9, 3), (1, 2, 999, 3)])
def test_slabs_can_start_at_multiples(shape, thin_slabs):
    image, starts = np.zeros(shape, np.uint8), []

    def fill(slab, buffer):
        starts.append(slab[1].start + slab[2].start)
        buffer[...] = 1

    output.write_in_slabs(fill, image, image, (0, 1, 1), wraps=False, multiple=32)
    assert len(starts) > 1 and not any(start % 32 for start in starts)
    assert image.all()


@pytest.mark.parametrize("kind", ["mmap", "memoryview", "renamed"])
def test_two_maps_that_do_not_name_their_file(kind, tmp_path):
    image, path = photo(), tmp_path / "image.raw"
    image.tofile(path)
    out = np.memmap(path, image.dtype, "r+", shape=image.shape)
    source = np.memmap(path, image.dtype, "r", shape=image.shape)
    if kind == "mmap":
        with open(path, "rb") as file:
            mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        source = np.frombuffer(mapped, image.dtype).reshape(image.shape)
    elif kind == "memoryview":
        source = np.asarray(memoryview(source))
    else:
        source.filename = str(tmp_path / "its old name")
    vecfilt_c.vmf(source[::-1], out=out)
    assert_same(np.asarray(out), vecfilt_c.vmf(image[::-1]))
