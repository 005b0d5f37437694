"""Make the pictures in examples/, and the README's comparison. Needs scikit-image and SciPy."""

from pathlib import Path

from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage
from skimage import data

import vecfilt_c

HERE = Path(__file__).resolve().parent
SIDE, ZOOM, GAP, CAPTION = 112, 2, 6, 26
DETAIL = (slice(62, 62 + SIDE), slice(108, 108 + SIDE))


def compare(clean, noisy) -> Image.Image:
    """Set an enlarged detail of each result side by side, above the PSNR of the whole result."""
    results = {
        "noisy": noisy,
        "3x3 median": ndimage.median_filter(noisy, size=(3, 3, 1)),
        "acwddf": vecfilt_c.acwddf(noisy),
        "denoise": vecfilt_c.denoise(noisy),
    }
    side = SIDE * ZOOM
    sheet = Image.new("RGB", (len(results) * (side + GAP) - GAP, side + CAPTION), "white")
    pen, font = ImageDraw.Draw(sheet), ImageFont.load_default(15)
    for index, (name, result) in enumerate(results.items()):
        left = index * (side + GAP)
        sheet.paste(Image.fromarray(result[DETAIL].repeat(ZOOM, 0).repeat(ZOOM, 1)), (left, 0))
        caption = f"{name}, {vecfilt_c.metrics.psnr(clean, result):.1f} dB"
        pen.text((left + side // 2, side + CAPTION // 2), caption, "black", font, anchor="mm")
    return sheet


def main() -> None:
    clean = data.chelsea()
    vecfilt_c.imwrite(HERE / "clean.png", clean)
    vecfilt_c.imwrite(HERE / "noisy.png", vecfilt_c.noise.correlated(clean, 0.15, rng=0))
    comparison = compare(clean, vecfilt_c.noise.uncorrelated(clean, 0.2, rng=0))
    comparison.save(HERE.parent / "docs/images/comparison.png", optimize=True)


if __name__ == "__main__":
    main()
