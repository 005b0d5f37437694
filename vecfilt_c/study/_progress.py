"""Showing how far a study has come."""

import sys
import warnings

from tqdm import tqdm

from vecfilt_c._arrays.progress import is_interactive


class Progress:
    """A bar of trials in a terminal or notebook, and otherwise a line for each image."""

    def __init__(self, images: int, trials_for_each: int, *, show: bool) -> None:
        self._images, self._trials_for_each, self._started = images, trials_for_each, 0
        self._in_lines = show and not is_interactive() and sys.stderr is not None
        total = images * trials_for_each
        self._bar = tqdm(total=total, unit="trial", disable=not (show and is_interactive()))

    def start_image(self, name: str) -> None:
        self._started += 1
        if self._in_lines:
            print(f"[{self._started}/{self._images}] {name}", file=sys.stderr)

    def finish_trial(self) -> None:
        self._bar.update()

    def skip_image(self, warning: str) -> None:
        with self._bar.external_write_mode():
            warnings.warn(warning, stacklevel=4)
        self._bar.update(self._trials_for_each)

    def close(self) -> None:
        self._bar.close()
