import numpy as np
import pytest
from array_helpers import NAMES, assert_same, photo, random_image, run, share_differing

import vecfilt_c


def unaligned(image):
    view = np.empty(image.nbytes + 1, np.uint8)[1:].view(image.dtype).reshape(image.shape)
    view[...] = image
    return view


VIEWS = {
    "bgr": lambda image: image[..., ::-1],
    "crop": lambda image: image[3:-5, 7:-2],
    "steps": lambda image: image[::-2, ::3],
    "transposed": lambda image: image.transpose(1, 0, 2),
    "fortran": np.asfortranarray,
    "planar": lambda image: np.moveaxis(np.moveaxis(image, -1, 0).copy(), 0, -1),
    "without alpha": lambda image: np.dstack([image, image[..., 0]])[..., :3],
    "broadcast": lambda image: np.broadcast_to(image[:1], image.shape),
    "unaligned": unaligned,
}


@pytest.mark.parametrize("dtype", ["u1", "u2", "f4", "f8"])
@pytest.mark.parametrize("view", VIEWS)
def test_any_strides_and_read_only(view, dtype):
    image = VIEWS[view](random_image((23, 70, 3), dtype))
    image.flags.writeable = False
    assert_same(vecfilt_c.pgf(image), vecfilt_c.pgf(image.copy()))


@pytest.mark.parametrize("axis", [0, 1, 2, -3, np.int64(-1)])
def test_channels_on_any_axis(axis):
    expected, expected_mask = vecfilt_c.pgf(photo(), return_mask=True)
    moved = np.moveaxis(photo(), -1, axis).copy()
    result, mask = vecfilt_c.pgf(moved, channel_axis=axis, return_mask=True)
    assert_same(np.moveaxis(result, axis, -1), expected)
    assert_same(mask, expected_mask)
    assert_same(mask, (expected != photo()).any(axis=-1))


@pytest.mark.parametrize("name", ["vmf", "acwddf", "kvmf"])
def test_each_image_of_a_batch_stands_alone(name):
    batch = random_image((2, 3, 11, 13, 3)) // np.arange(1, 7, dtype="u1").reshape(2, 3, 1, 1, 1)
    expected = np.array([[run(name, image) for image in row] for row in batch])
    assert_same(run(name, batch), expected)
    assert_same(run(name, batch[0]), expected[0])
    channels_first = run(name, np.moveaxis(batch, -1, 2), channel_axis=2)
    assert_same(np.moveaxis(channels_first, 2, -1), expected)


def test_grey_batches_and_batches_of_volumes():
    stack = random_image((2, 4, 9, 10))
    assert_same(vecfilt_c.vmf(stack, channel_axis=None)[1, 2], vecfilt_c.vmf(stack[1, 2]))
    volumes = vecfilt_c.kvmf(stack, size=(3, 3, 3), channel_axis=None)
    assert_same(volumes[1], vecfilt_c.kvmf(stack[1], size=(3, 3, 3), channel_axis=None))


def test_a_window_through_time_removes_a_flash():
    video = np.stack([photo()] * 5)
    flashed = video.copy()
    flashed[2] = 255
    assert_same(vecfilt_c.vmf(flashed, size=(3, 1, 1)), video)


@pytest.mark.parametrize("name", NAMES)
def test_every_filter_takes_every_kind_of_window(name):
    video = np.stack([photo(14, 20)[shift : shift + 10] for shift in range(3)])
    for size in (5, (3, 7), (3, 3, 3)):
        if (name.endswith("rhf") and size != 5) or (name, size) == ("rlsf", (3, 3, 3)):
            with pytest.raises(ValueError, match="2-D" if name == "rlsf" else "square"):
                run(name, video, size=size)
            continue
        expected = run(name, video, size=size, mode="wrap", backend="reference")
        assert share_differing(run(name, video, size=size, mode="wrap"), expected, 1) < 0.02


@pytest.mark.parametrize("name", NAMES)
def test_every_filter_takes_one_pixel_and_one_row(name):
    pixel = np.array([[[200, 30, 90]]], np.uint8)
    assert_same(run(name, pixel), pixel)
    row = photo()[:1]
    if name != "kvmf":  # Its width is a mean over the image.
        assert_same(run(name, row), run(name, np.repeat(row, 3, axis=0))[1:2])


@pytest.mark.parametrize("shape", [(0, 5), (5, 0), (0, 0, 3), (0, 4, 5, 3), (2, 0, 5, 3)])
def test_empty_images(shape):
    image = np.empty(shape, np.float32)
    result, mask = vecfilt_c.pgf(image, return_mask=True)
    assert_same(result, image)
    assert mask.shape == (shape if len(shape) == 2 else shape[:-1])
    assert_same(vecfilt_c.kvmf(image), image)


def test_memory_maps(tmp_path):
    np.save(tmp_path / "in.npy", photo())
    image = np.load(tmp_path / "in.npy", mmap_mode="r")
    out = np.lib.format.open_memmap(tmp_path / "out.npy", "w+", image.dtype, image.shape)
    assert vecfilt_c.vmf(image, out=out) is out
    out.flush()
    assert_same(np.load(tmp_path / "out.npy"), vecfilt_c.vmf(photo()))


def test_anything_that_numpy_can_view():
    image = photo()

    class Tensor:
        def __array__(self, dtype=None, copy=None):
            return image

    class Capsule:
        def __dlpack__(self, **keywords):
            return image.__dlpack__(**keywords)

        def __dlpack_device__(self):
            return image.__dlpack_device__()

    for wrapped in (Tensor(), Capsule(), memoryview(image), list(image)):
        assert_same(vecfilt_c.vmf(wrapped), vecfilt_c.vmf(image))
    assert vecfilt_c.vmf([[1, 1, 1], [1, 9, 1]]).tolist() == [[1, 1, 1], [1, 1, 1]]


def test_offsets_beyond_two_gigabytes():
    image = photo(5, 40)
    # Only the pages that the two views touch are ever mapped.
    memory = np.zeros((5, 180_000_000, 3), np.uint8)
    source, out = memory[:, :40], memory[::-1, -40:]
    source[...] = image
    assert source.strides[0] * 4 > 2**31
    assert_same(vecfilt_c.vmf(source, out=out), vecfilt_c.vmf(image))
