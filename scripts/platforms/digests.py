"""Prints a digest of each result that must be the same on every platform, and of files named.

The inputs come from an example, integers and exact arithmetic, so they are the same everywhere too.
"""

import hashlib
import inspect
import io
import sys
import warnings

import numpy as np
from PIL import Image

import vecfilt_c

EXAMPLE = "examples/clean.png"
rng = np.random.default_rng(0)
warnings.simplefilter("ignore", vecfilt_c.DenoiseWarning)  # It would print a path.


def scene(rows, columns, channels, *, grain, hit, white):
    """Ramps and an edge, with bell-shaped grain, and one value in `hit` replaced."""
    shape = rows, columns, channels
    y, x, channel = np.indices(shape)
    image = white // 4 + y // 2 + x * (channel + 1) // 8 + 40 * (x > y + 9)
    image = image + rng.integers(-grain, grain + 1, (4, *shape)).sum(axis=0)
    return np.where(rng.integers(0, hit, shape), image, rng.integers(0, white + 1, shape))


def show(name, *arrays):
    digest = hashlib.sha256(b"".join(array.tobytes() for array in arrays))
    print(name, digest.hexdigest()[:16], sep=": ")


def filters():
    colour = scene(24, 70, 3, grain=2, hit=12, white=255).astype(np.uint8)
    images = {
        "uint8": colour,
        "grey uint16": scene(20, 40, 1, grain=30, hit=12, white=65535)[..., 0].astype(np.uint16),
        "float32 with holes": np.where(colour == 70, np.nan, colour / 255).astype(np.float32),
        "five bands of float64": scene(12, 20, 5, grain=2, hit=12, white=255) / 255,
    }
    for name in vecfilt_c.FILTERS:
        function = getattr(vecfilt_c, name)
        for size in 3, 5:
            keywords = {"size": size}
            weights = inspect.signature(function).parameters.get("weights")
            if weights and weights.default is weights.empty:
                keywords["weights"] = 1 + np.arange(size * size).reshape(size, size) % 3
            for kind, image in images.items():
                try:
                    show(f"{name}, {size}x{size}, {kind}", function(image, **keywords))
                except ValueError:  # Some filters need colour, or a 3x3 window.
                    if size == 3 and image is colour:
                        raise


def denoise():
    picture = scene(150, 170, 3, grain=1, hit=15, white=255).astype(np.uint8)
    frame = scene(200, 210, 1, grain=12, hit=500, white=4095)[..., 0]
    frame[:, 77] += 300
    bayer = np.tile([[0, 500], [500, 200]], (100, 105))
    x_trans = ["110112", "112110", "201021", "112110", "110112", "021201"]
    x_trans = np.array([[(0, 500, 200)[int(colour)] for colour in row] for row in x_trans])
    blemished = np.array(Image.open(EXAMPLE))[:150, :170]
    blemished[:, 30] = blemished[20:23, 100:103] = blemished[90:92, 60:62] = 250
    saved = io.BytesIO()
    Image.fromarray(picture).save(saved, "JPEG", quality=90)
    # Each with what the survey must find, so that every part of the method is reached.
    images = [
        ("impulses", picture),
        ("impulses", picture[..., 1]),
        ("impulses", (picture / 255).astype(np.float32)),
        ("noise", blemished),
        ("JPEG", np.array(Image.open(saved))),
        ("noise", frame.astype(np.uint16)),
        ("noise", frame / 7),
        ("Bayer", (frame + bayer).astype(np.uint16)),
        ("X-Trans", (frame + np.tile(x_trans, (34, 35))[:200]).astype(np.uint16)),
    ]
    for kind, image in images:
        result, replaced = vecfilt_c.denoise(image, return_mask=True)
        found = vecfilt_c.diagnose(image)
        name = f"denoise, {image.dtype}, {str(found).splitlines()[1]}"
        assert kind in name and replaced.any(), name
        show(name, result, replaced, found.probability)


def other_calls():
    photo = np.array(Image.open(EXAMPLE))[:120, :150]
    holes = rng.integers(0, 30, photo.shape) == 0
    show("known defects", vecfilt_c.denoise(photo, mask=holes))
    show("masked integers", vecfilt_c.vmf(np.ma.array(photo, mask=holes)).filled(0))
    show("spectrum", vecfilt_c.denoise(scene(1, 700, 1, grain=9, hit=60, white=4095).ravel()))
    pan = np.stack([photo[n : n + 100, 2 * n : 2 * n + 130] for n in range(5)])
    pan[2, 40:46, 60:66] = 255
    show("sequence", vecfilt_c.denoise(pan, time_axis=0))
    labels = np.where(holes[..., 0], 3, np.indices(holes.shape[:2]).sum(axis=0) // 40 * 7)
    show("labels", vecfilt_c.denoise(labels.astype(np.uint8)), vecfilt_c.despeckle(labels))
    show("specks", vecfilt_c.despeckle(np.where(holes, np.uint8(255), photo), area=6))
    for dtype in np.uint8, np.uint16, np.float32:
        show(f"median, {dtype.__name__}", vecfilt_c.marginal_median(photo.astype(dtype), size=9))


for path in sys.argv[1:]:
    show(path, vecfilt_c.imread(path))
filters()
denoise()
other_calls()
