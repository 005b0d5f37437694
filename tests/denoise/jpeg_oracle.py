"""Specks that were saved as JPEG, in NumPy: how they are recognised, and their ringing smoothed."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from picture_tools import pad, read_constants, shifter, squared_distances
from scipy import fft, ndimage

from vecfilt_c._arrays.inputs import as_bytes
from vecfilt_c._denoise.sample import patch_places
from vecfilt_c._native.denoise import NOISE_FLOATS, Denoiser

C = read_constants()
LUMA = np.array([0.299, 0.587, 0.114])
TO_YCC = np.float32([LUMA, ([0, 0, 1] - LUMA) / 1.772, ([1, 0, 0] - LUMA) / 1.402])


def to_ycc(image):
    return image @ TO_YCC.T if image.shape[2] == 3 else image.astype(np.float32)


def patches_of(image):
    return np.stack([image[place] for place in patch_places(*image.shape[:2])])


def find_specks(luma):
    """Return the patch, row and column of each speck, and whether it is alone."""
    square = squared_distances(2)
    window = sliding_window_view(luma, (5, 5), axis=(1, 2))
    background = window[..., square >= 4].mean(axis=3)
    height = window[..., 2, 2] - background
    share = (window - background[..., None, None]) / (height[..., None, None] + 1e-9)
    is_speck = (abs(height) > C["LEAST_SPECK"]) & (np.ptp(window[..., square == 1], axis=3) > 0)
    is_speck &= share[..., square == 1].mean(axis=3) < C["SPECK_SIDES"]
    is_speck &= share[..., (square == 1) | (square == 2)].max(axis=3) < C["SPECK_PEER"]
    is_speck &= abs(share[..., square >= 4]).mean(axis=3) < C["SPECK_SCATTER"]
    wider = np.pad(luma, [(0, 0), (2, 2), (2, 2)], constant_values=np.nan)
    rivals = sliding_window_view(wider, (9, 9), axis=(1, 2))[is_speck][:, squared_distances(4) > 2]
    height, background = height[is_speck], background[is_speck]
    is_alone = np.nanmax(abs(rivals.T - background), axis=0) <= C["SPECK_RIVAL"] * abs(height)
    is_alone &= (height < 0) | (background > C["NIGHT"])
    return np.argwhere(is_speck) + np.array([0, 2, 2]), is_alone, is_speck.size


def find_step(image):
    """Return the step of the JPEG's middle frequencies if its specks came before it, or else 0."""
    luma = to_ycc(patches_of(image).reshape(-1, 32, image.shape[2]))[..., 0].reshape(-1, 32, 32)
    specks, is_alone, pixels = find_specks(luma)
    needed = C["FEWEST_SPECKS"] + pixels * np.array([C["MANY_SPECKS"], C["MANY_LONE_SPECKS"]])
    if ([len(specks), is_alone.sum()] < needed).all():
        return 0
    specks = specks[((specks[:, 1:] >= 7) & (specks[:, 1:] < 25)).all(axis=1)]
    rank = np.arange(len(specks)) - np.searchsorted(specks[:, 0], specks[:, 0])
    sizes = []  # by speck, the grid's row and column, and the two frequencies
    for patch, row, column in specks[rank < 64 / len(luma)]:
        blocks = sliding_window_view(
            luma[patch, row - 7 : row + 8, column - 7 : column + 8], (8, 8)
        )
        size = abs(fft.dctn(blocks, norm="ortho", axes=(2, 3))).astype(int).clip(max=63)
        sizes.append(np.roll(size, (row - 7, column - 7), axis=(0, 1)))
    sizes = np.reshape(sizes, (-1, 64, 8, 8))
    choices = []
    for low, high in [(2, 6), (5, 11), (9, 22)]:
        counts = ((sizes >= low) & (sizes < high))[..., 4:, 4:].sum(axis=(0, 2, 3))
        filled = (counts.min() + C["GAP_DOUBT"]) / (counts.mean() + 1e-9)
        choices.append((filled, low, counts.argmin()))
    filled, low, grid = min(choices)
    if filled >= C["EMPTY_GAP"]:
        return 0
    middle = sizes[:, grid, [2, 3, 4, 5], [5, 4, 3, 2]]
    return np.quantile(middle[middle > low], C["STEP_QUANTILE"], method="inverted_cdf") + 0.5


def repair_luma(image):
    """Return the library's step, and the luma without its specks, from the search for impulses."""
    settings = {"polarity": "both", "nan_policy": "keep", "backend": "baseline"}
    denoiser = Denoiser(dtype="f4", black=0, white=255, **settings)
    noise = np.empty((1, NOISE_FLOATS), np.float32)
    denoiser.learn(as_bytes(patches_of(image).astype(np.float32)), False, noise, None)
    step, noise[0, -1] = float(noise[0, -1]), 0
    luma = to_ycc(image)[None, ..., :1].copy()
    repaired = np.empty_like(luma)
    denoiser.repair(noise, None, as_bytes(luma), as_bytes(repaired), None, (0, 0, 0), 0, 0, None)
    return step, repaired[0, ..., 0]


def _mean(plane, side):
    return ndimage.uniform_filter(plane, side, mode="mirror").clip(0)


def _weighted_mean(values, trust, guide, reach, weigh):
    """`weigh` takes a neighbour's squared distance, and its squared difference in the guide."""
    value, trusted, other = (
        shifter(pad(x, reach, mode="reflect"), reach) for x in (values, trust, guide)
    )
    square, sums, total = squared_distances(reach), 0, 0
    for y, x in np.argwhere(square < 2 * reach**2) - reach:
        weight = trusted(y, x) * weigh(int(y * y + x * x), (other(y, x) - guide) ** 2)
        sums, total = sums + weight[..., None] * value(y, x), total + weight[..., None]
    return sums / total


def measure(image, luma):
    """Return what `smooth` needs, and no constant changes."""
    ycc = to_ycc(image)
    chroma = usual = ycc[..., 1:]
    for size in ((1, 7, 1), (7, 1, 1)):
        usual = ndimage.median_filter(usual, size, mode="mirror")
    median = ndimage.median_filter(luma, 3, mode="mirror")
    return luma, chroma, median, (ycc[..., 0] - luma) ** 2, ((chroma - usual) ** 2).sum(axis=2)


def smooth(step, luma, chroma, median, repair, stray, c=C):
    energy = _mean(_mean(repair + c["RINGING_CHROMA"] * stray, 7), 5)
    most = c["RINGING_OF_STEP"] * step**2 + c["RINGING_OF_ENERGY"] * energy
    variance = energy * most / (energy + most) + 1e-3
    pull = (median - luma) * variance / (variance + c["RINGING_HALFWAY"])
    span = c["RINGING_RANGE"] * variance
    trust = span / (span + c["RINGING_OFF_GUIDE"] * pull**2 + c["RINGING_OFF_HUE"] * stray)

    def in_luma(distance, unlike):
        if not distance:
            return c["RINGING_CENTRE"]
        return 1 / ((1 + unlike / span) ** 2 * (1 + c["RINGING_FALL"] * distance))

    def in_chroma(distance, unlike):
        return 1 / ((1 + unlike / c["STAIN_EDGE"]) * (1 + c["STAIN_FALL"] * distance))

    luma = _weighted_mean(luma[..., None], trust, luma + pull, 2, in_luma)
    if not chroma.size:
        return luma
    trust = (1 + stray / c["STAIN_STRAY"] + _mean(repair, 3) / c["STAIN_REPAIR"]) ** -2
    mean = _weighted_mean(chroma, trust, luma[..., 0], 3, in_chroma)
    chroma = chroma + (mean - chroma) * (energy / (energy + c["STAIN_HALFWAY"]))[..., None]
    return np.dstack([luma, chroma]) @ np.linalg.inv(TO_YCC).T
