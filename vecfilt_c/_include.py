"""Where other extensions find the C library's header."""

from pathlib import Path


def get_include() -> str:
    """Return the folder of ``vecfilt.h``, for an extension that cimports `vecfilt_c.cython_api`.

    Returns
    -------
    str
        Add it to the extension's `include_dirs`. Nothing needs to be linked.

    Examples
    --------
    >>> import os, vecfilt_c
    >>> "vecfilt.h" in os.listdir(vecfilt_c.get_include())
    True
    """
    package = Path(__file__).resolve().parent
    shipped = package / "include"
    return str(shipped if shipped.is_dir() else package.parent / "csrc")  # as in a checkout
