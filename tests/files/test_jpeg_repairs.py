"""A repair changes a JPEG as little as it can, and its XMP stays true."""

import struct
from pathlib import Path
from xml.etree import ElementTree

import cv2
import numpy as np
import pytest
from file_samples import COPY, camera_exif, smooth
from PIL import Image

REPAIR = "denoise in.jpg -o out.jpg --mask mask.png"


def save(mode="RGB", marked=True, **options):
    image, mask = smooth((48, 48)) // 2, np.zeros((48, 48), bool)
    image[20, 20], mask[20, 20] = 255, marked
    Image.fromarray(image).convert(mode).save("in.jpg", **options)
    Image.fromarray(mask).save("mask.png")


def coding(name):
    with Image.open(name) as image:
        channels = [(x, y, image.quantization[table]) for _, x, y, table in image.layer]
        return channels, image.info.get("progressive"), image.info.get("adobe_transform")


def test_with_nothing_to_repair_the_file_is_copied(vecfilt):
    save(marked=False, quality=70, exif=camera_exif(6))
    Path("in.jpg").write_bytes(Path("in.jpg").read_bytes() + b"MotionPhoto_Data")
    assert vecfilt(REPAIR).err == ""
    assert Path("out.jpg").read_bytes() == Path("in.jpg").read_bytes()


@pytest.mark.parametrize(
    "options",
    [
        {"quality": 88, "subsampling": "4:2:0"},
        {"quality": 92, "subsampling": "4:2:2", "progressive": True},
        {"qtables": [list(range(n, n + 64)) for n in (1, 2, 3)], "subsampling": "4:4:4"},
        {"quality": 90, "keep_rgb": True},
        {"quality": 90, "mode": "L"},
        {"quality": 90, "mode": "CMYK"},
    ],
    ids=lambda options: "-".join(options),
)
def test_a_repair_keeps_the_tables_and_subsampling(vecfilt, options):
    save(**options)
    assert vecfilt(REPAIR).err == ""
    assert coding("out.jpg") == coding("in.jpg")
    before, after = (np.array(Image.open(n).convert("L"), int) for n in ("in.jpg", "out.jpg"))
    assert before[20, 20] - after[20, 20] > 50
    assert np.abs(before - after)[32:].max() <= 2


def test_a_subsampling_that_cannot_be_kept_is_named(vecfilt):
    save()
    factor = [cv2.IMWRITE_JPEG_SAMPLING_FACTOR, cv2.IMWRITE_JPEG_SAMPLING_FACTOR_411]
    cv2.imwrite("in.jpg", cv2.imread("in.jpg"), factor)
    assert "subsampling" in vecfilt(REPAIR).err


@pytest.mark.parametrize(
    ("command", "quality"), [(f"{REPAIR} --quality 60", 60), (f"{COPY} in.jpg -o out.jpg", 95)]
)
def test_a_quality_and_a_filter_code_it_anew(vecfilt, command, quality):
    save(quality=80)
    Image.fromarray(smooth()).save("expected.jpg", quality=quality, subsampling="4:4:4")
    vecfilt(command)
    assert coding("out.jpg") == coding("expected.jpg")


@pytest.mark.parametrize(
    ("claim", "meaning", "mime", "said"),
    [
        ('hdrgm:Version="1.0"', "GainMap", "image/jpeg", "gain map"),
        ("", "Depth", "image/jpeg", "depth map"),
        (
            "GCamera:MotionPhoto='1' GCamera:MicroVideoOffset='4'",
            "MotionPhoto",
            "video/mp4",
            "video",
        ),
    ],
)
def test_a_part_that_is_left_out_is_named_and_no_longer_listed(vecfilt, claim, meaning, mime, said):
    spaces = " ".join(f'xmlns:{n}="{n.lower()}"' for n in ("hdrgm", "GCamera", "Container", "Item"))
    items = "".join(
        f'<Container:Item Item:Semantic="{part}" Item:Mime="{kind}"/>'
        for part, kind in (("Primary", "image/jpeg"), (meaning, mime))
    )
    xmp = f'<a {spaces} {claim} stars="5"><Container:Directory>{items}</Container:Directory></a>'
    body = b"http://ns.adobe.com/xap/1.0/\0" + xmp.encode()
    save()
    data, segment = Path("in.jpg").read_bytes(), struct.pack(">HH", 0xFFE1, len(body) + 2) + body
    Path("in.jpg").write_bytes(data[:2] + segment + data[2:] + b"tail")
    (line,) = vecfilt(REPAIR).err.splitlines()
    assert said in line
    data = Path("out.jpg").read_bytes()
    kept = ElementTree.fromstring(data[data.index(b"<a ") : data.index(b"</a>") + 4])
    assert (kept.attrib, len(kept)) == ({"stars": "5"}, 0)
