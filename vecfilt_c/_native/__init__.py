"""The compiled modules, built from pyx/."""

from importlib.util import find_spec
from pathlib import Path

if not find_spec(f"{__name__}.filters"):
    raise ImportError(
        f"{Path(__file__).parents[1]} holds vecfilt_c's sources, not a build. If it is installed, "
        "run Python in another folder, or as 'python -P'; or build it here with: pip install -e ."
    )
