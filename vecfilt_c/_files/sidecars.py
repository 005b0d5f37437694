"""Files that lie beside an image and give its place on a map. They are named, not copied."""

import os
from pathlib import Path

# What follows the whole name, and holds statistics, overviews or a mask of the pixels.
_AFTER_THE_NAME = (".aux.xml", ".ovr", ".msk")


def notes_on(source: Path, output: Path) -> list[str]:
    """Warnings about those that the source has, and the output lacks or has outdated."""
    theirs = _beside(source)
    if not theirs:
        return []
    if os.path.realpath(source) == os.path.realpath(output):
        stale = [path.name for kind, path in theirs.items() if kind in (".aux.xml", ".ovr")]
        return [f"{name} beside it still describes the old pixels" for name in stale]
    ours = _beside(output)
    lacking = [path.name for kind, path in theirs.items() if kind not in ours]
    advice = "copy and rename what you need, such as a world file"
    return [f"left behind, beside the source: {', '.join(lacking)}; {advice}"] if lacking else []


def _beside(image: Path) -> dict[str, Path]:
    extension = image.suffix.lower()
    worlds = (f"{extension[:2]}{extension[-1:]}w", f"{extension}w", ".wld")
    endings = [("world", image.stem, ending) for ending in worlds]
    endings += [(ending, image.stem, ending) for ending in (".prj", ".tab", ".rpb", "_rpc.txt")]
    endings += [(ending, image.name, ending) for ending in _AFTER_THE_NAME]
    return {
        kind: image.parent / (start + spelling)
        for kind, start, ending in endings
        for spelling in (ending.upper(), ending)
        if os.path.isfile(os.path.join(image.parent, start + spelling))
    }
