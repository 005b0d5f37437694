"""Small clean images for the tests of the study and the benchmark."""

import skimage
from PIL import Image

from vecfilt_c import study

PHOTOS = {
    "astronaut.png": skimage.data.astronaut()[60:130, 170:250],
    "coffee.png": skimage.data.coffee()[200:264, 300:390],
    "cat.png": skimage.data.chelsea()[80:150, 130:200],
}
CAT = PHOTOS["cat.png"]
QUICK = {"filters": ["vmf", "pgf", "bvdf"], "models": ["correlated"], "levels": [0.1]}


def noisy_inputs(images, **options):
    seen = []

    def spy(noisy):
        seen.append(noisy)
        return noisy

    return study.run(images, functions={"spy": spy}, **options), seen


def write_photos(folder):
    folder.mkdir()
    for name, pixels in PHOTOS.items():
        Image.fromarray(pixels).save(folder / name)
    return folder
