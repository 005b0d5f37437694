"""Vector filters that remove impulse noise from colour images."""

import importlib as _importlib
import typing as _typing

from vecfilt_c import metrics as metrics
from vecfilt_c import noise as noise
from vecfilt_c._arrays.keywords import backends as backends
from vecfilt_c._defect_maps import find_defects as find_defects
from vecfilt_c._denoise import denoise as denoise
from vecfilt_c._denoise import diagnose as diagnose
from vecfilt_c._denoise.diagnosis import DenoiseWarning as DenoiseWarning
from vecfilt_c._denoise.diagnosis import Diagnosis as Diagnosis
from vecfilt_c._despeckle import despeckle as despeckle
from vecfilt_c._files.arrays import imread as imread
from vecfilt_c._files.arrays import imwrite as imwrite
from vecfilt_c._filters import FILTERS as FILTERS
from vecfilt_c._filters import apply as apply
from vecfilt_c._filters.arccos import fast_acos as fast_acos
from vecfilt_c._filters.basic import atvmf as atvmf
from vecfilt_c._filters.basic import bvdf as bvdf
from vecfilt_c._filters.basic import cbrf as cbrf
from vecfilt_c._filters.basic import ddf as ddf
from vecfilt_c._filters.basic import gvdf as gvdf
from vecfilt_c._filters.basic import vmf as vmf
from vecfilt_c._filters.centre_weighted import acwddf as acwddf
from vecfilt_c._filters.centre_weighted import acwvdf as acwvdf
from vecfilt_c._filters.centre_weighted import acwvmf as acwvmf
from vecfilt_c._filters.centre_weighted import mcwvmf as mcwvmf
from vecfilt_c._filters.entropy import ebvdf as ebvdf
from vecfilt_c._filters.entropy import eddf as eddf
from vecfilt_c._filters.entropy import evmf as evmf
from vecfilt_c._filters.fuzzy import annf as annf
from vecfilt_c._filters.fuzzy import annmf as annmf
from vecfilt_c._filters.fuzzy import fovdf as fovdf
from vecfilt_c._filters.fuzzy import fovmf as fovmf
from vecfilt_c._filters.fuzzy import fvdf as fvdf
from vecfilt_c._filters.fuzzy import fvmf as fvmf
from vecfilt_c._filters.hybrid import ahdf as ahdf
from vecfilt_c._filters.hybrid import exvmf as exvmf
from vecfilt_c._filters.hybrid import fddrhf as fddrhf
from vecfilt_c._filters.hybrid import fvdrhf as fvdrhf
from vecfilt_c._filters.hybrid import fvmrhf as fvmrhf
from vecfilt_c._filters.hybrid import hdf as hdf
from vecfilt_c._filters.hybrid import kvmf as kvmf
from vecfilt_c._filters.hybrid import vmrhf as vmrhf
from vecfilt_c._filters.later import fapgf as fapgf
from vecfilt_c._filters.later import fastamf as fastamf
from vecfilt_c._filters.later import marginal_median as marginal_median
from vecfilt_c._filters.later import rlsf as rlsf
from vecfilt_c._filters.later import spatial_median as spatial_median
from vecfilt_c._filters.miscellaneous import abvdf as abvdf
from vecfilt_c._filters.miscellaneous import amnfe as amnfe
from vecfilt_c._filters.miscellaneous import amnfg as amnfg
from vecfilt_c._filters.miscellaneous import avmf as avmf
from vecfilt_c._filters.miscellaneous import ffnrf as ffnrf
from vecfilt_c._filters.miscellaneous import fmvmf as fmvmf
from vecfilt_c._filters.miscellaneous import vsdromf as vsdromf
from vecfilt_c._filters.peer_group import fpgf as fpgf
from vecfilt_c._filters.peer_group import pgf as pgf
from vecfilt_c._filters.sigma import asbvdf_mean as asbvdf_mean
from vecfilt_c._filters.sigma import asbvdf_rank as asbvdf_rank
from vecfilt_c._filters.sigma import asddf_mean as asddf_mean
from vecfilt_c._filters.sigma import asddf_rank as asddf_rank
from vecfilt_c._filters.sigma import asvmf_mean as asvmf_mean
from vecfilt_c._filters.sigma import asvmf_rank as asvmf_rank
from vecfilt_c._filters.sigma import sbvdf_mean as sbvdf_mean
from vecfilt_c._filters.sigma import sbvdf_rank as sbvdf_rank
from vecfilt_c._filters.sigma import sddf_mean as sddf_mean
from vecfilt_c._filters.sigma import sddf_rank as sddf_rank
from vecfilt_c._filters.sigma import svmf_mean as svmf_mean
from vecfilt_c._filters.sigma import svmf_rank as svmf_rank
from vecfilt_c._filters.unranked import amf as amf
from vecfilt_c._filters.unranked import cwddf as cwddf
from vecfilt_c._filters.unranked import cwvdf as cwvdf
from vecfilt_c._filters.unranked import cwvmf as cwvmf
from vecfilt_c._filters.unranked import wddf as wddf
from vecfilt_c._filters.unranked import wvdf as wvdf
from vecfilt_c._filters.unranked import wvmf as wvmf
from vecfilt_c._include import get_include as get_include

if _typing.TYPE_CHECKING:
    from vecfilt_c import study as study
else:

    def __getattr__(name):
        """The study is imported on first use, as it is slow to load."""
        if name != "study":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return _importlib.import_module("vecfilt_c.study")


def __dir__() -> list[str]:
    return [name for name in {*globals(), "study"} if not name.startswith("_")]
