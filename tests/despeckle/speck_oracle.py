"""`despeckle` as its definition reads, on `scipy.ndimage.label`."""

import numpy as np
from scipy import ndimage

DTYPES = ["?", "u1", "u1", "i1", "u2", ">i2", "u4", "i4", "u8", ">i8", "f2", "f4", ">f4", "f8"]


def small_parts(where, present, area, connectivity):
    """Each connected part of at most `area` pixels, with the pixels beside it, if there are any."""
    structure = ndimage.generate_binary_structure(2, connectivity // 4)
    parts, _ = ndimage.label(where & present, structure)
    for number in np.flatnonzero(np.bincount(parts.ravel())[1:] <= area) + 1:
        part = parts == number
        beside = ndimage.binary_dilation(part, structure) & ~part & present
        if beside.any():
            yield part, beside


def in_labels(pixels, present, area, polarity, connectivity):
    result, values = pixels.copy(), np.unique(pixels[present], axis=0)
    for value in values:
        for part, beside in small_parts((pixels == value).all(-1), present, area, connectivity):
            voters = pixels[beside]
            winner = voters[(voters[:, None] == voters).all(-1).sum(1).argmax()]
            excess = value.sum(dtype=float) - winner.sum(dtype=float)
            if (
                len(values) > 2
                or {"both": True, "bright": excess > 0, "dark": excess < 0}[polarity]
            ):
                result[part] = winner
    return result


def in_shades(pixels, present, area, polarity, connectivity, contrast):
    specks = []
    for sign in {"both": (-1, 1), "bright": (1,), "dark": (-1,)}[polarity]:
        sums = sign * np.where(present[..., None], pixels, 0).sum(-1, dtype=float)
        for threshold in np.unique(sums[present]):
            for part, beside in small_parts(sums >= threshold, present, area, connectivity):
                if sums[part].min() - sums[beside].max() > contrast * pixels.shape[-1]:
                    specks.append((part, pixels[beside][sums[beside].argmax()]))
    result = pixels.copy()
    for part, donor in sorted(specks, key=lambda speck: speck[0].sum()):
        result[part] = donor
    return result


def plain_despeckle(image, *, labels, area=4, polarity="both", connectivity=8, contrast=0):
    pixels = np.atleast_3d(np.asarray(image))
    present = (np.isfinite(pixels) & ~np.atleast_3d(np.ma.getmaskarray(image))).all(-1)
    if labels:
        return in_labels(pixels, present, area, polarity, connectivity).reshape(image.shape)
    return in_shades(pixels, present, area, polarity, connectivity, contrast).reshape(image.shape)


def random_case(seed, longest=26):
    """Blots of a few values under some noise, in any dtype, and keywords to go with them."""
    rng = np.random.default_rng(seed)
    shape, channels = rng.integers(1, longest, 2), rng.choice([1, 1, 2, 3, 5])
    count = rng.choice([2, 2, 3, 6, 12])
    classes = ndimage.uniform_filter(rng.random((count, *shape)), (1, *[rng.integers(1, 7)] * 2))
    classes = classes.argmax(0)
    hit = rng.random(shape) < rng.choice([0, 0.05, 0.3])
    classes[hit] = rng.integers(0, count, hit.sum())
    dtype = np.dtype(rng.choice(DTYPES))
    low, high = {"b": (0, 2), "u": (0, 40)}.get(dtype.kind, (-20, 40))
    values = rng.integers(low, high, (count, channels))
    image = values[classes].astype(dtype)
    if dtype.kind == "f" and rng.random() < 0.5:
        holes = rng.random(image.shape) < 0.05
        image[holes] = rng.choice([np.nan, np.inf, -np.inf, -0.0], holes.sum())
    image = np.asfortranarray(image) if rng.random() < 0.3 else image[:: rng.choice([1, -1])]
    if rng.random() < 0.3:
        image = np.ma.MaskedArray(image, rng.random(image.shape) < 0.1 / channels, fill_value=0)
    return image, {
        "area": int(rng.choice([1, 2, 3, 4, 7, 15, 40, 1000])),
        "polarity": str(rng.choice(["both", "both", "bright", "dark"])),
        "connectivity": int(rng.choice([4, 8])),
        "labels": bool(rng.random() < 0.5),
        "contrast": float(rng.choice([0, 0, 0.5, 2, 6])),
    }
