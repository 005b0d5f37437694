"""For each filter, windows whose output is worked out from its formula.

A window is a list of pixels in row order: nine for 3x3, or three for 1x3.
"""

from math import atan2, cos, exp, hypot, inf, pi, radians, sin, sqrt

import numpy as np
import pytest
from filter_cases import SWITCHING, every_backend

import vecfilt_c


def line(*values):
    """Colours whose distances are the differences of the values."""
    return np.array([(value, 50, 50) for value in values], float).squeeze()


def fan(*degrees):
    """Colours of length 100 whose angles are the differences of the degrees."""
    return 100 * np.array([(cos(radians(d)), sin(radians(d)), 0) for d in degrees]).squeeze()


def around(centre, *neighbours):
    """Nine values in row order. The neighbours repeat until there are eight."""
    ring = neighbours * (8 // len(neighbours))
    return *ring[:4], centre, *ring[4:]


def mix(colours, *weights):
    return np.average(colours, axis=0, weights=weights)


# 125 levels and a right angle apart.
RED, GREEN = (100, 0, 0), (0, 75, 0)


def greens(count):
    """A green centre, and so many greens in all among reds."""
    return around(GREEN, *[GREEN] * (count - 1), *[RED] * (9 - count))


STEPS = 10, 20, 30, 40, 50, 60, 70, 80
# Above the lowest total, at 50, are 42 (+8), 60 (+10), 34 (+32), 75 (+55) and 20 (+102).
UNEVEN = 10, 20, 34, 42, 50, 60, 75, 85
# The totals are 86 at 50, 84 at 52 and 274 at 90.
CLUSTERS = around(90, 50, 50, 50, 50, 52, 52, 52, 90)

# Of three pixels, the median is the one opposite the longest side.
ORIGIN, FAR = (0, 0, 0), (100, 0, 0)
# l is 306, 519 and 312. In units of 45 degrees, a is 3, 2 and 3.
SPLIT = (40, 0, 0), (200, 200, 0), (0, 30, 0)
PRIMARIES = (90, 0, 0), (0, 90, 0), (0, 0, 90)
DIAGONAL = np.array([1, 1, 0]) / sqrt(2)

# Red corners and centre, and green edges, one level long.
CHECKS = [(1, 0, 0), (0, 1, 0)] * 4 + [(1, 0, 0)]


def rational_of_checks(measure):
    """`measure` makes D from an angle and a distance."""

    def weight(multiple):
        return 2 / (1 + exp(multiple * measure(pi / 2, sqrt(2))))

    y1 = mix(CHECKS[:2], weight(4), 4 * weight(1))  # one red and four greens
    y2 = mix(CHECKS[:2], 5 * weight(4), 4 * weight(7))  # the reds count seven times in a total
    y3 = np.array(CHECKS[0])
    return y2 + (y1 - 2 * y2 + y3) / (3 + 3 * measure(atan2(y1[1], y1[0]), hypot(*(y1 - y3))))


def sigmoid(angle):
    return 2 / (1 + exp(angle))


EXACT = {"acos": "exact"}
SPIKE = line(*around(150, 50))
TOP_HEAVY = {"weights": [[3, 3, 3], [1, 1, 1], [1, 1, 1]]}
# The centre is (30, 40, 0) from the rest, whose h is 70 * 9^-0.11. Its own h is 8 times that.
LONE, WIDTH = [(80, 90, 50), (50, 50, 50)], 70 * 9**-0.11

# fmt: off
OUTPUTS = [
    ("vmf", {}, line(*around(250, *STEPS)), line(50)),
    ("vmf", {}, [ORIGIN, FAR, (55, 55, 55)], (55, 55, 55)),  # sides 100, 95 and 90
    ("vmf", {"norm": 1}, [ORIGIN, FAR, (55, 55, 55)], FAR),  # 100, 165 and 155
    ("vmf", {"norm": 3}, [ORIGIN, FAR, (70, 70, 70)], FAR),  # 100, 101 and 89
    ("vmf", {"norm": 4}, [ORIGIN, FAR, (70, 70, 70)], (70, 70, 70)),  # 100, 92 and 84
    ("vmf", {"norm": inf}, [ORIGIN, FAR, (70, 70, 70)], (70, 70, 70)),  # 100, 70 and 70
    ("vmf", {}, PRIMARIES, PRIMARIES[1]),  # a tie goes to the centre,
    ("vmf", {}, [(9, 0, 0), (90, 90, 90), (0, 9, 0)], (9, 0, 0)),  # and then by row order
    ("bvdf", {}, fan(*around(90, *STEPS)), fan(50)),
    ("bvdf", {}, SPLIT, SPLIT[1]),
    ("bvdf", {}, [(7, 14, 21), (90, 0, 0), (1, 2, 3)], (7, 14, 21)),  # multiples tie
    ("bvdf", {}, [(90, 10, 0), ORIGIN, (90, 0, 0)], (90, 10, 0)),  # black is a direction, too
    ("ddf", {}, SPLIT, SPLIT[0]),  # a * l is 918, 1037 and 937
    ("ddf", {"gamma": 0.75}, SPLIT, SPLIT[1]),  # a^3 * l is 8265, 4149 and 8437
    ("amf", {}, line(*around(99, *STEPS)), line(51)),
    ("atvmf", {}, line(*around(250, *UNEVEN)), line((34 + 42 + 50 + 60 + 75) / 5)),
    ("atvmf", {"alpha": 1}, line(*around(250, *UNEVEN)), line(46)),
    ("atvmf", {"alpha": 1}, line(10, 11, 90), line(10.5)),  # a half rounds up
    ("gvdf", {}, fan(*around(90, *UNEVEN)), fan(34, 42, 50, 60, 75).mean(axis=0)),
    ("cbrf", {}, [(20, 0, 0), (0, 10, 0), (60, 30, 0)], (60, 30, 0)),  # sides 1, 0.59 and 0.88
    ("fvmf", {}, greens(4), mix([RED, GREEN], 5 * exp(-sqrt(500)), 4 * exp(-sqrt(625)))),
    ("fvdf", EXACT, greens(4), mix([RED, GREEN], 5 * sigmoid(2 * pi), 4 * sigmoid(2.5 * pi))),
    ("fovmf", {}, line(*CLUSTERS), mix(line(50, 52), 4 * exp(-sqrt(86)), 3 * exp(-sqrt(84)))),
    ("fovdf", EXACT, fan(*CLUSTERS),
     mix(fan(50, 52), 4 * sigmoid(radians(86)), 3 * sigmoid(radians(84)))),
    ("annf", EXACT, fan(*CLUSTERS), mix(fan(50, 52), 4 * (274 - 86), 3 * (274 - 84))),
    # The terms are 1 - min / max, so the totals are 2.5 at 100, 3.5 at 50 and 4.25 at 200.
    ("annmf", {}, [(v, 0, 0) for v in around(200, 100, 100, 100, 100, 50, 50, 50, 200)],
     mix([(100, 0, 0), (50, 0, 0)], 4 * 1.75, 3 * 0.75)),
    ("exvmf", {}, PRIMARIES, (30, 30, 30)),  # l(m) = 220 and l(vmf) = 255
    ("exvmf", {}, line(10, 90, 20), line(20)),  # 100 and 80
    ("hdf", {}, SPLIT, 40 * DIAGONAL),
    ("ahdf", {}, SPLIT, 40 * DIAGONAL),  # l(y1) = 302 and l(y2) = 351
    ("ahdf", {}, [(100, 0, 0), (130, 130, 0), (0, 90, 0)],  # 233.7 and 233.3
     hypot(230 / 3, 220 / 3) * DIAGONAL),
    ("ahdf", {}, greens(1), RED),
    ("vmrhf", {}, line(10, 60, 20, 70, 90, 80, 30, 50, 40),  # y is 70, 60 and 30
     line(60 + (70 - 2 * 60 + 30) / (3 + 3 * 40))),
    ("fvmrhf", {}, CHECKS, rational_of_checks(lambda angle, distance: distance)),
    ("fvdrhf", EXACT, CHECKS, rational_of_checks(lambda angle, distance: angle)),
    ("fddrhf", EXACT, CHECKS, rational_of_checks(lambda angle, distance: sqrt(angle * distance))),
    ("kvmf", {"h": 200}, SPIKE, line(50 + 100 * exp(-0.5))),
    ("kvmf", {"h": 200, "kernel": "gaussian"}, SPIKE, line(50 + 100 * exp(-0.25))),
    ("kvmf", {"h": 200, "kernel": "cauchy"}, SPIKE, line(50 + 100 / 1.25)),
    ("kvmf", {"h": 200, "kernel": "epanechnikov"}, SPIKE, line(50 + 100 * 0.75)),
    # Every mean is 60, so r^2 = (100 + 400 + 100) / 3.
    ("kvmf", {}, line(50, 80, 50), line(50 + 30 * exp(-30 / (256 * sqrt(8) / sqrt(200))))),
    ("amnfe", {}, around(*LONE), mix(LONE, 8**-3, 8 * exp(-70 / WIDTH))),
    ("amnfg", {}, around(*LONE), mix(LONE, 8**-3, 8 * exp(-((50 / WIDTH) ** 2) / 2))),
    ("wvmf", TOP_HEAVY, line(*around(250, *STEPS)), line(30)),  # the 8th of 15
    ("wvdf", TOP_HEAVY, fan(*around(90, *STEPS)), fan(30)),
    ("wddf", TOP_HEAVY, greens(4), GREEN),  # 10 against 5
    # The centre's total of 367 would beat 382, but its weight is 0.
    ("wvmf", {"weights": [[2, 1.5, 1.5], [0, 0, 0], [0, 0, 0]]},
     [*PRIMARIES, *[(30, 30, 30)] * 6], PRIMARIES[0]),
    ("cwvmf", {}, line(*around(250, *STEPS)), line(60)),  # the 6th of 11
    ("cwvmf", {"k": 2}, line(*around(250, *STEPS)), line(80)),  # the 8th of 15
    ("cwvdf", {}, fan(*around(90, *STEPS)), fan(60)),
    ("cwddf", {}, greens(4), GREEN),  # 6 against 5
    ("cwddf", {}, greens(3), RED),  # 5 against 6
    ("marginal_median", {}, SPLIT, (40, 30, 0)),
    ("spatial_median", {}, line(*around(250, *STEPS)), line(50)),
    ("spatial_median", {}, [ORIGIN, FAR, (50, 20, 0)], (50, 20, 0)),  # an angle above 120 degrees
    ("rlsf", {}, SPIKE, mix(line(150, 50), exp(-2e4 / 3 / 5000), 8)),
    ("rlsf", {"nearest": 1}, SPIKE, mix(line(150, 50), 1, 8)),
]


def either_side(name, colours, neighbours, kept, replaced, by):
    """Two windows that differ in the centre alone."""
    return name, *(colours(*around(c, *neighbours)) for c in (kept, replaced)), colours(by)


def triple(names, kept, replaced):
    """Neighbours at 40 and 60, and the centre at 50 + t, so that m = 50 + t / 9 and M = 60.

    Along a short arc, angles and distances are all but proportional, so one sum serves all three.
    """
    return [
        either_side(name, colours, (40, 60), 50 + kept, 50 + replaced, by=60)
        for name, colours in zip(names.split(), (line, fan, fan), strict=True)
    ]


# The filter, a window that it keeps, one that it switches, and the pixel that it switches to.
SWITCHES = [
    ("mcwvmf", greens(3), greens(2), RED),  # 3 < 6 / 2 fails, and 2 < 7 / 2 holds
    either_side("acwvmf", line, STEPS, 96, 97, by=50),  # M_k is 80, 70, 60: the sum is 78 or 81
    either_side("acwvdf", fan, [0], 3.6, 3.7, by=0),  # 3 A is 0.188 or 0.194
    either_side("acwddf", fan, [0], 10.8, 11, by=0),  # 3 A L is 10.6 or 11.0
    *triple("evmf ebvdf eddf", 11, 12),  # -log P_C is 2.217 or 2.140; the entropy 2.190 or 2.189
    either_side("pgf", line, [50], 95, 96, by=50),  # the first gap is 45 or 46
    either_side("pgf", line, [98] + [50] * 7, 96, 97, by=50),  # the second is 44 or 46
    ("pgf", greens(3), greens(2), RED),  # the third gap is not tested
    either_side("fpgf", line, [90, 90] + [50] * 6, 95, 96, by=50),  # 8 peers or 2
    ("fpgf", greens(4), greens(3), RED),
    *triple("svmf_mean sbvdf_mean sddf_mean", 17, 18),  # 8t >= 13/9 (80 + 8t/9) from 17.2
    *triple("svmf_rank sbvdf_rank sddf_rank", 16, 17),  # 8t >= 3/2 (70 + t) from 16.2
    *triple("asvmf_mean asbvdf_mean asddf_mean", 11, 12),  # 9 (8t/9)^2 >= 800 + 8t^2/9 from 11.3
    *triple("asvmf_rank asbvdf_rank asddf_rank", 25, 26),  # 7 (t - 10)^2 >= 1600 from 25.1
    either_side("vsdromf", line, [50], 85, 86, by=50),
    either_side("vsdromf", line, (0, 10, 34, 48, 50, 60, 75, 80), 84, 85, by=50),  # 34 ranks 4th
    either_side("avmf", line, UNEVEN, 152, 153, by=50),  # the five lowest average 52.2
    either_side("abvdf", fan, [0], 9.1, 9.2, by=0),  # 0.16 radians is 9.17 degrees
    either_side("fmvmf", line, [50], 73, 74, by=50),  # l(x_C) is 184 or 192, and l' is 0
    either_side("ffnrf", line, (40, 60), 103, 104, by=40),  # 7.762 or 7.741, against 7.748
    either_side("fastamf", line, [50], 80, 81, by=50),  # the cost is 60 or 62, and the lowest 0
    either_side("fapgf", line, [50], 94, 95, by=50),  # 8 peers or none
]
# fmt: on


def images(window):
    """The window as an image in each dtype that can hold it."""
    image = np.reshape(window, (-1, 3, 3)).astype(np.float64)
    is_whole = np.array_equal(image, np.round(image))
    return [image.astype(dtype) for dtype in ["float64", "float32", "uint8"][: 2 + is_whole]]


def middle(array):
    return array[len(array) // 2, 1]


def test_no_filter_is_left_out():
    assert {case[0] for case in SWITCHES} == SWITCHING
    assert {case[0] for case in OUTPUTS} == set(vecfilt_c.FILTERS) - SWITCHING


@every_backend
@pytest.mark.parametrize("case", OUTPUTS, ids=lambda case: case[0])
def test_output(case, backend):
    name, parameters, window, expected = case
    for image in images(window):
        keywords = {"size": image.shape[:2], "data_range": 255, "backend": backend}
        result = middle(vecfilt_c.apply(name, image, **keywords, **parameters))
        if image.dtype == np.uint8:
            assert result.tolist() == np.floor(np.add(expected, 0.5)).tolist()
        else:
            tolerance = 1e-5 if image.dtype == np.float32 else 1e-8
            assert np.abs(result - expected).max() <= tolerance * np.max(expected)


@every_backend
@pytest.mark.parametrize("case", SWITCHES, ids=lambda case: case[0])
def test_each_side_of_the_switch(case, backend):
    name, clean, noisy, replacement = case
    keywords = {"data_range": 255, "backend": backend, "return_mask": True}
    for image in images(clean):
        result, replaced = vecfilt_c.apply(name, image, **keywords)
        assert np.array_equal(middle(result), middle(image))
        assert not middle(replaced)
    for image in images(noisy):
        result, replaced = vecfilt_c.apply(name, image, **keywords)
        assert np.array_equal(middle(result), np.array(replacement, image.dtype))
        assert middle(replaced)
