"""Make examples/noisy.png. Needs scikit-image."""

from pathlib import Path

from skimage import data

import vecfilt_c

HERE = Path(__file__).resolve().parent


def main() -> None:
    noisy = vecfilt_c.noise.correlated(data.chelsea(), 0.15, rng=0)
    vecfilt_c.imwrite(HERE / "noisy.png", noisy)


if __name__ == "__main__":
    main()
