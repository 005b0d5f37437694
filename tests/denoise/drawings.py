"""Pictures that are not photographs, and that look like impulse noise to a careless filter."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont

WORDS = "Quiz: 3.14, i.e. just a bit; fix it! (jolly) vexing wizards = 70% milk, if x[i] < j."


def text(ink="black", paper="white", *, size=13, smooth=True, shape=(192, 256)):
    page = Image.new("RGB", shape[::-1], paper)
    pen = ImageDraw.Draw(page)
    pen.fontmode = "L" if smooth else "1"
    font = ImageFont.load_default(size)
    for line, top in enumerate(range(2, shape[0] - size, size + 4)):
        pen.text((3, top), (WORDS * 9)[line * 11 % len(WORDS) :], fill=ink, font=font)
    return np.array(page)


def grid():
    image = np.full((192, 256, 3), 255, np.uint8)
    image[8::16] = 0
    image[:, 8::16] = 0
    return image


def lines(paper=(128, 128, 128)):
    page = Image.new("RGB", (256, 192), paper)
    pen = ImageDraw.Draw(page)
    rng = np.random.default_rng(1)
    for ink in ["black", "white", "red", "lime", "blue", "yellow"] * 3:
        pen.line(rng.integers(0, [256, 192] * 2).tolist(), fill=ink)
    pen.ellipse((60, 30, 190, 160), outline="black")
    return np.array(page)


def screenshot():
    page = Image.new("RGB", (256, 192), (240, 240, 240))
    pen = ImageDraw.Draw(page)
    font = ImageFont.load_default(11)
    pen.rectangle((0, 0, 255, 20), fill=(0, 90, 200))
    pen.text((6, 4), "Settings - display.ini", fill="white", font=font)
    pen.rectangle((6, 28, 150, 120), fill=(30, 30, 30), outline=(120, 120, 120))
    for line, ink in enumerate(["lime", "orange", "white", "cyan", (255, 80, 80)]):
        pen.text((10, 32 + 17 * line), WORDS[9 * line :][:26], fill=ink, font=font)
    for line, ink in enumerate(["red", "green", "white", "yellow"]):
        top = 28 + 24 * line
        pen.rounded_rectangle((170, top, 245, top + 18), 4, fill=ink, outline="black")
        pen.text((180, top + 3), "Apply...", fill="black", font=font)
    pen.rectangle((6, 128, 249, 186), fill="white", outline="black")
    pen.line([(x, 157 + 24 * np.sin(x / 9)) for x in range(8, 248)], fill="red")
    return np.array(page)


def blocks():
    colours = np.random.default_rng(2).choice([0, 60, 128, 200, 255], (6, 8, 3))
    return colours.astype(np.uint8).repeat(32, axis=0).repeat(32, axis=1)


def clipped(photograph):
    return np.clip(photograph * 2.5 - 130, 0, 255).astype(np.uint8)


def drawings(photograph):
    """Name each picture. One is made from the 8-bit RGB photograph."""
    return {
        "smooth text": text(),
        "hard text": text(smooth=False),
        "small text": text(size=9),
        "terminal": text("lime", "black", smooth=False),
        "coloured text": text("red", (0, 120, 255)),
        "grid": grid(),
        "lines": lines(),
        "lines on white": lines("white"),
        "screenshot": screenshot(),
        "blocks": blocks(),
        "clipped": clipped(photograph),
    }
