"""Small clean images for the tests of the study and the benchmark."""

import skimage
from PIL import Image

PHOTOS = {
    "astronaut.png": skimage.data.astronaut()[60:130, 170:250],
    "coffee.png": skimage.data.coffee()[200:264, 300:390],
    "cat.png": skimage.data.chelsea()[80:150, 130:200],
}


def write_photos(folder):
    folder.mkdir()
    for name, pixels in PHOTOS.items():
        Image.fromarray(pixels).save(folder / name)
    return folder
