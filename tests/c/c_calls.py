"""vecfilt.h through ctypes. The calls are those that vecfilt_c.cython_api hands to extensions."""

import ctypes
from ctypes import POINTER, Structure, c_bool, c_char_p, c_double, c_int, c_ssize_t, c_void_p

import numpy as np

from vecfilt_c import cython_api

DTYPES = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f2", "f4", "f8"]
CHOICES = {
    "border": ["nearest", "reflect", "mirror", "wrap", "constant"],
    "nan_policy": ["keep", "fill", "raise"],
    "backend": ["reference", "baseline", "avx2", "avx512"],
    "kernel": ["laplacian", "gaussian", "cauchy", "epanechnikov"],
    "polarity": ["both", "bright", "dark"],
    "labels": ["auto", "no", "yes"],
}


def struct(**members):
    return type("struct", (Structure,), {"_fields_": [*members.items()]})


RESERVED = ctypes.c_uint64 * 8
Image = struct(
    data=c_void_p, dtype=c_int, byte_swapped=c_bool, shape=c_ssize_t * 4, strides=c_ssize_t * 4
)
Parameters = struct(
    norm=c_double,
    gamma=c_double,
    exact_acos=c_bool,
    **dict.fromkeys(["threshold", "lam", "alpha", "beta", "k", "peers"], c_double),
    **dict.fromkeys(["weight", "smoothing", "h"], c_double),
    kernel=c_int,
    rational_alpha=c_double * 3,
    rational_beta=c_double * 2,
    weights=POINTER(c_double),
    thresholds=POINTER(c_double),
)
Settings = struct(
    filter=c_char_p,
    parameters=Parameters,
    size=c_int * 3,
    border=c_int,
    border_value=c_double,
    data_range=c_double,
    nan_policy=c_int,
    backend=c_int,
    reserved=RESERVED,
)
Mosaic = struct(rows=c_int, columns=c_int, colour=ctypes.c_uint8 * 8 * 8)
CleanOptions = struct(
    sensitivity=c_double,
    polarity=c_int,
    cfa=POINTER(Mosaic),
    mask=POINTER(Image),
    others=POINTER(Image),
    other_count=c_int,
    data_range=c_double,
    nan_policy=c_int,
    backend=c_int,
    doubts=POINTER(ctypes.c_uint),
    reserved=RESERVED,
)
DespeckleOptions = struct(
    area=c_int,
    polarity=c_int,
    connectivity=c_int,
    labels=c_int,
    contrast=c_double,
    reserved=RESERVED,
)
Region = struct(start=c_ssize_t * 3, stop=c_ssize_t * 3)
Job = struct(input=Image, region=Region, should_stop=c_void_p, context=c_void_p)

_name_of = ctypes.PYFUNCTYPE(c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
_pointer_of = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def call(name, *arguments, returns=c_int):
    """Structs and other ctypes go by their address."""
    capsule = cython_api.__pyx_capi__[name]
    function = ctypes.CFUNCTYPE(returns, *[c_void_p] * len(arguments))
    words = [x if isinstance(x, int | bytes | None) else ctypes.byref(x) for x in arguments]
    return function(_pointer_of(capsule, _name_of(capsule)))(*words)


def text(name, *arguments):
    return (call(name, *arguments, returns=c_char_p) or b"").decode()


class RefusedError(Exception):
    """Holds the text of a status."""


def require(name, *arguments):
    if status := call(name, *arguments):
        raise RefusedError(text("vf_status_text", status))


def image(array):
    """An array of rows and columns; with channels; or with frames and channels."""
    if not isinstance(array, np.ndarray):
        return array
    view = np.atleast_3d(array)[None] if array.ndim < 4 else array
    code = DTYPES.index(array.dtype.str[1:].replace("b", "u"))
    wrapped = Image(view.ctypes.data, code, not view.dtype.isnative, view.shape, view.strides)
    wrapped.owner = array
    return wrapped


def assign(target, **members):
    for name, value in members.items():
        owner = target if hasattr(target, name) else target.parameters
        assert hasattr(owner, name), name
        if name in ("weights", "thresholds") and value is not None:
            value = (c_double * np.size(value))(*np.ravel(value))
        setattr(owner, name, CHOICES[name].index(value) if isinstance(value, str) else value)
    return target


def settings_for(name, dtype, **members):
    settings = Settings()
    require("vf_default_settings", name.encode(), DTYPES.index(np.dtype(dtype).str[1:]), settings)
    return assign(settings, **members)


def clean_options(cfa=None, mask=None, others=(), **members):
    options = CleanOptions()
    require("vf_default_clean_options", options)
    if cfa is not None:
        options.cfa.contents = Mosaic(*np.shape(cfa), tuple(map(tuple, cfa)))
    if mask is not None:
        options.mask.contents = image(mask)
    if len(others):
        options.others = (Image * len(others))(*map(image, others))
    return assign(options, **{"other_count": len(others)} | members)


def despeckle_options(**members):
    options = DespeckleOptions()
    require("vf_default_despeckle_options", options)
    return assign(options, **members)


def one_step(kind, options, source, target, replaced=None):
    flags = [] if kind == "apply" else [image(replaced)]
    require(f"vf_{kind}", options, image(source), image(target), *flags)
    return target
