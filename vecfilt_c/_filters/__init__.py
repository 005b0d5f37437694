"""The window filters, declared in one module for each family."""

from collections.abc import Mapping
from types import MappingProxyType

from vecfilt_c._filters import (
    basic,
    centre_weighted,
    entropy,
    fuzzy,
    hybrid,
    later,
    miscellaneous,
    peer_group,
    sigma,
    unranked,
)
from vecfilt_c._filters.registry import DECLARATIONS, FilterInfo, apply, find_filter

__all__ = ["FILTERS", "FilterInfo", "apply", "find_filter"]

_IN_THE_PAPERS_ORDER = (
    basic, fuzzy, hybrid, centre_weighted, entropy, peer_group, sigma, miscellaneous, unranked,
    later,
)  # fmt: skip

FILTERS: Mapping[str, FilterInfo] = MappingProxyType(
    {
        name: declaration.info
        for module in _IN_THE_PAPERS_ORDER
        for name, declaration in DECLARATIONS.items()
        if declaration.info.family == module.FAMILY
    }
)
