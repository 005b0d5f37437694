"""Time the filters from beyond the survey beside their reference, on one thread."""

from functools import partial

import vecfilt_c
from benchmarks.tools import best_times, noisy_photo, print_table


def nanoseconds(name: str, backend: str, rows: int) -> float:
    image = noisy_photo(rows, 1536)
    run = partial(vecfilt_c.apply, name, image, backend=backend, threads=1)
    return best_times({name: run}, 0.5)[name] / (rows * 1536) * 1e9


def main() -> None:
    rows = []
    for name, info in vecfilt_c.FILTERS.items():
        if info.family == "beyond the survey":
            fast, plain = nanoseconds(name, "auto", 1024), nanoseconds(name, "reference", 128)
            rows.append([f"`{name}`", f"{fast:.3g}", f"{plain:.0f}", f"{plain / fast:.0f}"])
    print_table(["Filter", "ns", "Reference, ns", "Gain"], rows)


if __name__ == "__main__":
    main()
