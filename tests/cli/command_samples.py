"""A small photograph for the commands to work on."""

from pathlib import Path

import numpy as np
import skimage.data
from PIL import Image

import vecfilt_c

CLEAN = skimage.data.chelsea()[100:164, 150:230].copy()
NOISY = vecfilt_c.noise.correlated(CLEAN, 0.1, rng=0)


def save(name, image=NOISY, **options):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(image).save(path, **options)
    return path


def load(name):
    with Image.open(name) as image:
        return np.array(image)


def files_in(folder):
    found = (path for path in Path(folder).rglob("*") if path.is_file())
    return sorted(path.relative_to(folder).as_posix() for path in found)
