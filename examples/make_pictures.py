"""Make the pictures in examples/ and docs/images/. Needs scikit-image and SciPy."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage
from skimage import data

import vecfilt_c
from training.held_out import sensor_frames, sequence_scenes

HERE = Path(__file__).resolve().parent
SIDE, ZOOM, GAP, CAPTION = 112, 2, 6, 26
DETAIL = (slice(62, 62 + SIDE), slice(108, 108 + SIDE))


def side_by_side(details: dict[str, np.ndarray]) -> Image.Image:
    """Enlarge each detail, and set it above its caption."""
    side = SIDE * ZOOM
    sheet = Image.new("RGB", (len(details) * (side + GAP) - GAP, side + CAPTION), "white")
    pen, font = ImageDraw.Draw(sheet), ImageFont.load_default(15)
    for index, (caption, detail) in enumerate(details.items()):
        left = index * (side + GAP)
        sheet.paste(Image.fromarray(detail.repeat(ZOOM, 0).repeat(ZOOM, 1)), (left, 0))
        pen.text((left + side // 2, side + CAPTION // 2), caption, "black", font, anchor="mm")
    return sheet


def compare(clean: np.ndarray, noisy: np.ndarray) -> Image.Image:
    """Show a detail of each result, with the PSNR of the whole."""
    results = {
        "noisy": noisy,
        "3x3 median": ndimage.median_filter(noisy, size=(3, 3, 1)),
        "acwddf": vecfilt_c.acwddf(noisy),
        "denoise": vecfilt_c.denoise(noisy),
    }
    psnr = vecfilt_c.metrics.psnr
    return side_by_side(
        {f"{name}, {psnr(clean, x):.1f} dB": x[DETAIL] for name, x in results.items()}
    )


def compare_on_stars() -> Image.Image:
    clean = sensor_frames.clean_frame(0, "stars", shape=(SIDE, SIDE), width=2.2, stars=60)
    frame = sensor_frames.damage(clean, 0, sensor_frames.DEFECTS, 12)
    sky, sigma = np.median(frame.clean), np.median(frame.sigma)
    results = {
        "damaged": frame.damaged,
        "3x3 median": ndimage.median_filter(frame.damaged, 3),
        "denoise": vecfilt_c.denoise(frame.damaged),
        "undamaged": frame.clean,
    }
    shades = {name: 50 + 45 * np.arcsinh((x - sky) / (6 * sigma)) for name, x in results.items()}
    return side_by_side({name: x.clip(0, 255).astype(np.uint8) for name, x in shades.items()})


def despeckled() -> Image.Image:
    """A page, a class map and a matte with specks, each above its result."""
    rng = np.random.default_rng(0)
    sheet = Image.new("L", (SIDE, SIDE), 255)
    ImageDraw.Draw(sheet).text((8, 0), "in ink,\nfinis.", 0, ImageFont.load_default(40), spacing=10)
    fields = ndimage.gaussian_filter(rng.normal(size=(5, SIDE, SIDE)), (0, 9, 9)).argmax(0)
    colours = np.uint8([(70, 120, 190), (60, 130, 70), (225, 205, 110), (180, 80, 70), (170,) * 3])
    rows, columns = np.indices((SIDE, SIDE))
    matte = np.clip((38 - np.hypot(rows - 68, columns - 56)) / 6, 0, 1)
    matte[8:36, 40:73:8] = np.maximum(matte[8:36, 40:73:8], 0.6)

    def specks() -> np.ndarray:
        seeds = rng.random((SIDE, SIDE)) < 0.005
        return seeds | (ndimage.binary_dilation(seeds) & (rng.random(seeds.shape) < 0.5))

    images = {
        "page": np.uint8(255) * ((np.array(sheet) > 127) ^ specks()),
        "class map": colours[(fields + 2 * specks()) % 5],
        "matte": np.uint8(255 * np.where(specks() & (matte % 1 == 0), abs(matte - 0.8), matte)),
    }
    before = side_by_side(images)
    after = side_by_side(
        {f"{name}, area=8": vecfilt_c.despeckle(x, area=8) for name, x in images.items()}
    )
    return Image.fromarray(np.vstack([before, after]))


def across_frames() -> Image.Image:
    """The middle frame of a night and of a film, each cleaned alone and with the others."""
    night = sequence_scenes.night(3, side=SIDE, stars=22, widths=(0.3, 0.45), hits=6, hot=12)
    film = sequence_scenes.film(shape=(2 * SIDE, 2 * SIDE), scene=data.chelsea)
    dirty = sequence_scenes.soil(sequence_scenes.soil(film, 1), 2)
    rows = []
    for clean, frames in (night.clean, night.damaged), (film, dirty):
        results = {
            "damaged": frames[2],
            "the frame alone": vecfilt_c.denoise(frames[2]),
            "with four others": vecfilt_c.denoise(frames, time_axis=0)[2],
            "undamaged": clean[2],
        }
        if frames is night.damaged:
            shades = {name: 45 + 45 * np.arcsinh((x - 300.0) / 100) for name, x in results.items()}
            results = {name: x.clip(0, 255).astype(np.uint8) for name, x in shades.items()}
        else:
            results = {name: x[10 : 10 + SIDE, 20 : 20 + SIDE] for name, x in results.items()}
        rows.append(side_by_side(results))
    return Image.fromarray(np.vstack(rows))


def main() -> None:
    clean = data.chelsea()
    vecfilt_c.imwrite(HERE / "clean.png", clean)
    vecfilt_c.imwrite(HERE / "noisy.png", vecfilt_c.noise.correlated(clean, 0.15, rng=0))
    comparison = compare(clean, vecfilt_c.noise.uncorrelated(clean, 0.2, rng=0))
    comparison.save(HERE.parent / "docs/images/comparison.png", optimize=True)
    compare_on_stars().convert("L").save(HERE.parent / "docs/images/sensor.png", optimize=True)
    despeckled().save(HERE.parent / "docs/images/despeckle.png", optimize=True)
    across_frames().save(HERE.parent / "docs/images/sequences.png", optimize=True)


if __name__ == "__main__":
    main()
