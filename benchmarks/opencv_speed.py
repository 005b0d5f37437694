"""Time our medians beside OpenCV's median of each channel, on one thread."""

from functools import partial

import cv2

import vecfilt_c
from benchmarks.tools import best_times, noisy_photo


def main() -> None:
    cv2.setNumThreads(1)
    image = noisy_photo(1024, 1536)
    pixels = image.shape[0] * image.shape[1]
    print("| Window | `cv2.medianBlur` | `marginal_median` | `vmf` | `vmf` with `norm=1` |")
    print("| --- | --- | --- | --- | --- |")
    for side in (3, 5, 7, 9):
        vmf = partial(vecfilt_c.vmf, image, size=side, threads=1)
        marginal = partial(vecfilt_c.marginal_median, image, size=side, threads=1)
        runs = {"opencv": partial(cv2.medianBlur, image, side), "marginal": marginal, "vmf": vmf}
        times = best_times(runs | {"norm 1": partial(vmf, norm=1)}, 3)
        cells = " | ".join(f"{seconds / pixels * 1e9:.3g}" for seconds in times.values())
        print(f"| {side}x{side} | {cells} |")


if __name__ == "__main__":
    main()
