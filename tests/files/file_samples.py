"""Pixels to save, and decoders that share no code with ours."""

import struct
import zlib

import cv2
import numpy as np
import png
import tifffile
from PIL import Image, ImageCms

import vecfilt_c

SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
MAKE, ORIENTATION, EXIF_DIRECTORY, GPS_DIRECTORY, ISO, LATITUDE = 271, 274, 34665, 34853, 34855, 2
XMP = b'<x:xmpmeta xmlns:x="adobe:ns:meta/">five stars</x:xmpmeta>'
_XMP_BODY = b"http://ns.adobe.com/xap/1.0/\0" + XMP
XMP_SEGMENT = b"\xff\xe1" + struct.pack(">H", len(_XMP_BODY) + 2) + _XMP_BODY  # of a JPEG
# The median of a window of one pixel.
COPY = "filter cwvmf --k 1"


def pixels(channels=3, dtype=np.uint8, seed=0, size=(21, 27)):
    """Random values that use every bit. One channel gives a 2-D array."""
    rng = np.random.default_rng(seed)
    shape = size if channels == 1 else (*size, channels)
    if np.dtype(dtype).kind == "f":
        return rng.random(shape).astype(dtype)
    return rng.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, shape, dtype, endpoint=True)


def smooth(size=(32, 48)):
    """A picture that survives JPEG, and looks different every way up."""
    down, across = np.indices(size)
    return np.dstack([down * 6, across * 4, down + across]).astype(np.uint8)


def filtered(samples, *, alpha=False):
    """What `vecfilt filter vmf` should make of these samples."""
    if not alpha:
        return vecfilt_c.vmf(samples)
    return np.dstack([vecfilt_c.vmf(samples[..., :-1]), samples[..., -1]])


def assert_same(actual, expected):
    np.testing.assert_array_equal(actual, expected, strict=True)


def read_with_opencv(path, flags=cv2.IMREAD_UNCHANGED):
    image = cv2.imdecode(np.fromfile(path, np.uint8), flags)
    return image if image.ndim == 2 else image[..., [2, 1, 0, 3][: image.shape[2]]]


def read_with_pypng(path):
    """Samples stretched to 8 or 16 bits, with palettes and colour keys expanded."""
    with open(path, "rb") as file:
        reader = png.Reader(bytes=file.read())
    columns, rows, lines, info = reader.read()
    samples = np.array([list(line) for line in lines]).reshape(rows, columns, -1)
    if reader.colormap:
        return np.array(info["palette"], np.uint8)[samples[..., 0]]
    white = 2 ** info["bitdepth"] - 1
    if "transparent" in info:
        samples = np.dstack([samples, (samples != info["transparent"]).any(axis=2) * white])
    dtype = np.uint16 if white > 255 else np.uint8
    return (samples * (np.iinfo(dtype).max // white)).astype(dtype)


def write_with_pypng(path, samples, **options):
    rows, columns, channels = np.atleast_3d(samples).shape
    options.setdefault("bitdepth", 8 * samples.itemsize)
    writer = png.Writer(columns, rows, greyscale=channels < 3, alpha=channels in (2, 4), **options)
    with open(path, "wb") as file:
        writer.write(file, samples.reshape(rows, -1).tolist())


def png_chunk(kind, body):
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))


def read_frames_with_pillow(path, mode="RGB"):
    """Each frame as it is shown, and its duration."""
    frames, durations = [], []
    with Image.open(path) as image:
        for index in range(image.n_frames):
            image.seek(index)
            frames.append(np.array(image.convert(mode)))
            durations.append(image.info.get("duration"))
    return np.array(frames), durations


def save_frames(path, frames, **options):
    first, *rest = (Image.fromarray(frame) for frame in frames)
    first.save(path, save_all=True, append_images=rest, **options)


def camera_exif(orientation=1):
    exif = Image.Exif()
    exif[MAKE], exif[ORIENTATION] = "Pinhole", orientation
    exif[EXIF_DIRECTORY] = {ISO: 3200}
    exif[GPS_DIRECTORY] = {LATITUDE: (51.0, 30.0, 0.0)}
    return exif.tobytes()


def night_sky(size=(64, 80), pattern=((0, 0), (0, 0))):
    """Sensor noise on a level for each colour of a mosaic, and the same with three hot pixels."""
    levels = np.take([3000, 1800, 1000], np.tile(pattern, size)[: size[0], : size[1]])
    clean = np.random.default_rng(0).normal(levels, 10).astype(np.uint16)
    hot = clean.copy()
    hot[[10, 21, 40], [30, 51, 11]] += 40_000
    return clean, hot


def write_dng(path, mosaic, pattern=((0, 1), (1, 2)), extratags=(), **options):
    """As a camera does: a small preview first, and the sensor's values below it."""
    identity = [number for value in np.eye(3, dtype=int).flat for number in (value, 1)]
    camera = [(50706, "B", 4, (1, 4, 0, 0)), (271, "s", 0, "Pinhole"), (50721, "2i", 9, identity)]
    sensor = [
        (33421, "H", 2, np.shape(pattern)),
        (33422, "B", np.size(pattern), bytes(np.uint8(pattern))),
    ]
    with tifffile.TiffWriter(path) as tiff:
        preview = np.zeros((8, 8, 3), np.uint8)
        tiff.write(preview, subfiletype=1, subifds=1, extratags=camera, metadata=None)
        options.setdefault("photometric", "cfa")
        sensor = [*sensor * (mosaic.ndim == 2), *extratags]
        tiff.write(options.pop("data", mosaic), extratags=sensor, metadata=None, **options)
