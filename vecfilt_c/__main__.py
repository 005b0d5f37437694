"""`python -m vecfilt_c` is the `vecfilt` command."""

import sys

from ._cli import main

if __name__ == "__main__":
    sys.exit(main())
