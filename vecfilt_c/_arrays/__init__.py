"""The front door: everything between a user's image and an operation on plain arrays.

A public function wraps its image in an `Input`, checks its own keywords into an `Operation`, and
calls `Input.run`.
"""

from vecfilt_c._arrays.front_door import Input
from vecfilt_c._arrays.operation import Operation, Tile

__all__ = ["Input", "Operation", "Tile"]
