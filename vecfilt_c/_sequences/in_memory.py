"""A stack in memory, frame by frame."""

from contextlib import nullcontext
from typing import Any

import numpy as np

from vecfilt_c._arrays.inputs import Array, is_masked
from vecfilt_c._arrays.output import check_out, new_result, with_new_mask
from vecfilt_c._arrays.progress import with_progress
from vecfilt_c._arrays.samples import check_values
from vecfilt_c._arrays.threads import Poll, check_threads, count_threads, run_all
from vecfilt_c._sequences.axes import Axes, Index
from vecfilt_c._sequences.frame_calls import Call, FrameCalls
from vecfilt_c._sequences.others import is_written_to
from vecfilt_c._sequences.views import Frame, nearest

_VALUES_FOR_A_BAR = 1 << 26  # some seconds of work
_FRAMES_FOR_A_BAR = 100
_SMALL_FRAME = 1 << 21  # Smaller frames have too few tiles for the threads, so each takes one.
_MOST_THREADS = 16


def run(
    calls: FrameCalls, stack: Array, defects: Any, axes: Axes, out: Any, findings: Any
) -> tuple[Array, Array | None]:
    result = new_result(stack) if out is None else check_out(out, stack)
    replaced = np.zeros(stack.shape, bool) if calls.keywords["return_mask"] else None
    if not stack.size:
        return result, replaced
    check_values(stack, calls.keywords["nan_policy"])
    is_in_place = is_written_to(stack, result)
    if is_in_place and np.asarray(stack).__array_interface__ != result.__array_interface__:
        stack, is_in_place = stack.copy(), False
    result = with_new_mask(result) if is_masked(stack) else result
    limit = check_threads(calls.keywords["threads"])
    is_small = np.prod(axes.frame_shape) < _SMALL_FRAME
    at_once = count_threads(limit, min(axes.shape[axes.time], _MOST_THREADS)) if is_small else 1
    threads = 1 if at_once > 1 else limit
    held: dict[int, Frame] = {}

    def clean(task: tuple[list[Index], int], _: Poll) -> Call:
        places, t = task
        call, values, flags = calls.run(
            held[t],
            [held[other] for other in nearest(t, len(places))],
            mask=None if defects is None else defects[places[t]],
            out=None if is_masked(result) else result[places[t]],
            threads=threads,
        )
        if is_masked(result):
            result[places[t]] = values
        if replaced is not None:
            replaced[places[t]] = flags
        return call

    def hold(places: list[Index], batch: range) -> None:
        wanted = {*batch, *(other for t in batch for other in nearest(t, len(places)))}
        for t in held.keys() - wanted if batch.start else list(held):
            del held[t]
        for t in wanted - held.keys():
            values = stack[places[t]]
            held[t] = Frame(values.copy() if is_in_place else values, axes.frame)

    tasks = [(places, t) for places in axes.sequences() for t in range(len(places))]
    is_long = stack.size >= _VALUES_FOR_A_BAR or len(tasks) >= _FRAMES_FOR_A_BAR
    with with_progress(tasks, len(tasks), "frame") if is_long else nullcontext(tasks) as queue:
        for places, t in queue:
            if t % at_once == 0:
                batch = range(t, min(t + at_once, len(places)))
                hold(places, batch)
                for call in run_all(clean, [(places, each) for each in batch], at_once):
                    findings.surveys += call.findings.surveys
                    findings.unfilled += call.findings.unfilled
    return result, replaced
