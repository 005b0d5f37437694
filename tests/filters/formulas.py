"""The filters and their defaults, written a second time straight from the definitions."""

import math
from functools import partial

import numpy as np
from near_ties import EXACT_TIE, LEAST, MOST, VALUE, Point, exactly, unit


def switch(test):
    return lambda w, **parameters: w.median() if test(w, **parameters) else w.centre


def centre_weights(w, weight):
    weights = np.ones(w.n)
    weights[w.c] = weight
    return weights


def may_vanish(weights):
    """The fast back ends take a weight below 2^-60 of the largest for 0."""
    weights[MOST] *= weights[MOST] > 2.0**-59
    return weights


def decay(costs):
    return may_vanish(np.exp(costs[VALUE].min() - costs))


def sigmoid_mean(w, costs):
    counts = costs <= costs[VALUE].min() + 60 * math.log(2)
    return w.weighted_mean(np.where(counts, decay(np.logaddexp(0, costs)), 0))


def trimmed_mean(w, alpha=None):
    return w.mean(w.ranked(1 + (w.n // 2 if alpha is None else alpha)))


def mean_of_lowest(w, k=None):
    return w.mean(w.ranked(k or math.ceil(w.n / 2)))


def content_based_rank(w):
    x, y = w.x[:, None], w.x
    terms = np.linalg.norm(x - y, axis=-1) / np.linalg.norm(abs(x) + abs(y), axis=-1)
    return Point(w.x[w.lowest(w.rounded(np.nan_to_num(terms).sum(axis=-1)))])


def fuzzy(w, ordered, gamma=None, beta=1):
    if w.measure == "distance":
        weights = decay(w.totals() ** (gamma or 0.5) / beta)
    else:
        weights = decay((gamma or 1) * np.logaddexp(0, w.totals()))
    if ordered:
        even_share = np.sort(weights.mean(axis=-1))[[1, 0, 2]]
        is_light = {
            value: w.above(even_share, w.rounded(value, most - least))
            for value, most, least in sorted(set(map(tuple, weights.T)))
        }
        weights = weights * [not is_light[value] for value in weights[VALUE]]
    return w.weighted_mean(weights)


def nearest_neighbour(w, totals=None):
    totals = w.totals() if totals is None else totals
    highest = totals.max(axis=-1)
    if not w.above(highest, totals.min(axis=-1)):
        return w.mean()
    # The common divisor, max - min, cancels.
    return w.weighted_mean(np.maximum(highest[:, None] - totals[[VALUE, MOST, LEAST]], 0))


def nearest_multichannel(w):
    products = (w.x[:, None] * w.x).sum(axis=-1)
    squares = np.diag(products)
    terms = np.nan_to_num(1 - products / np.maximum(squares[:, None], squares))
    return nearest_neighbour(w, w.rounded(terms, (terms > 0) * w.error / 10).sum(axis=-1))


def more_central(w, first, second):
    return second if w.above(w.total(first, "distance"), w.total(second, "distance")) else first


def hybrid_directional(w, adaptive):
    vmf, bvdf = w.median(measure="distance"), w.median(measure="angle")
    y1, y2 = (
        w.computed(np.linalg.norm(y.vector) * unit(bvdf.vector), y.blur) for y in (vmf, w.mean())
    )
    return more_central(w, y1, y2) if adaptive and (vmf.vector != bvdf.vector).any() else y1


def rational(w, fuzzy, alpha=(1, -2, 1), beta=(3, 3), smoothing=1):
    down, across = (np.indices(w.shape[-2:]) - w.shape[-1] // 2).reshape(2, -1)
    masks = 1.0 * (down * across == 0), centre_weights(w, 3), 1.0 * (abs(down) == abs(across))
    if fuzzy:
        ys = [sigmoid_mean(w, w.totals(mask) ** smoothing) for mask in masks]
    else:
        ys = [w.median(mask) for mask in masks]
    numerator = sum(a * y.vector for a, y in zip(alpha, ys, strict=True))
    gain = 1 / (beta[0] + beta[1] * w.between(ys[0], ys[2]))
    doubt = sum(abs(a) * w.computed(*y).blur for a, y in zip(alpha, ys, strict=True))
    blur = ys[1].blur + doubt * gain.max() + np.abs(numerator).max() * np.ptp(gain)
    return w.computed(ys[1].vector + numerator * gain[VALUE], blur)


def kernel_median(w, h, kernel="laplacian"):
    vmf = w.median()
    z = w.between(w.centre, vmf) / h
    mu = {
        "laplacian": np.exp(-z),
        "gaussian": np.exp(-z * z),
        "cauchy": 1 / (1 + z * z),
        "epanechnikov": np.maximum(0, 1 - z * z),
    }[kernel]
    blur = np.ptp(may_vanish(mu)) * np.abs(w.centre.vector - vmf.vector).max()
    return w.computed(mu[VALUE] * w.centre.vector + (1 - mu[VALUE]) * vmf.vector, blur)


def centre_weighted(w, k=None):
    k = w.c if k is None else k
    return w.centre if k <= 1 else w.median(centre_weights(w, w.n - 2 * k + 2))


def modified_centre_weighted(w, weight=0.5):
    return w.above(weight * w.total(w.centre), w.totals().min(axis=-1))


def adaptive_centre_weighted(w, threshold, lam=None):
    lam = lam or w.c - 2
    power = 2 if w.measure == "directional" else 1
    shifts = [w.between(centre_weighted(w, k), w.centre) ** power for k in range(lam, lam + 3)]
    return w.above(sum(shifts), exactly(threshold))


def entropy(w):
    contrast = w.over_pixels(w.mean())
    shares = np.nan_to_num(contrast / contrast[VALUE].sum())
    terms = np.nan_to_num(-shares * np.log(shares))
    limit = np.nan_to_num(terms[VALUE, w.c] / terms[VALUE].sum())
    doubt = np.ptp(terms, axis=0)
    slack = (doubt[w.c] + limit * doubt.sum()) / terms[VALUE].sum() if doubt.any() else 0
    if not contrast[VALUE].any() and contrast[MOST].any():
        return w.choose([False, True])
    return w.above(shares[:, w.c], w.rounded(limit, slack))


def peer_group(w, threshold=45, peers=None):
    distances = np.sort(w.over_pixels(w.centre), axis=-1).T
    gaps = range(peers or math.floor((math.sqrt(w.n) + 1) / 2))
    return any(w.above(distances[i + 1], distances[i] + threshold) for i in gaps)


def fast_peer_group(w, threshold=45, peers=3):
    # In order of distance, the centre is first and the last peer that it needs is at `peers`.
    return w.above(np.sort(w.over_pixels(w.centre), axis=-1)[:, peers], exactly(threshold))


def sigma(w, about_mean, lam=4):
    y, q = (w.mean(), w.n) if about_mean else (w.median(), w.n - 1)
    return not w.above((1 + lam / q) * w.total(y), w.total(w.centre))


def adaptive_sigma(w, about_mean):
    y, q = (w.mean(), w.n) if about_mean else (w.median(), w.n - 1)
    spread = w.over_pixels(y, lambda terms: np.sqrt((terms**2).sum(axis=-1) / q))
    return not w.above(spread, w.between(w.centre, y))


def rank_ordered_mean(w, thresholds=None):
    thresholds = np.linspace(35, 50, w.n // 2) if thresholds is None else thresholds
    distances = w.over_pixels(w.centre)
    pairs = zip(w.ranked(w.n // 2), thresholds, strict=True)
    return any(w.above(distances[:, i], exactly(threshold)) for i, threshold in pairs)


def adaptive_median(w, threshold, k=None):
    return w.above(w.between(w.centre, mean_of_lowest(w, k)), exactly(threshold))


def nonparametric(w, gaussian, k=0.33):
    h = w.n ** (-k / w.channels) * np.abs(w.x[:, None] - w.x).sum(axis=(1, 2))
    if not h.all():
        return w.mean()
    z = (w.centre.vector - w.x) / h[:, None]
    exponent = (z**2).sum(axis=-1) / 2 if gaussian else np.abs(z).sum(axis=-1)
    costs = w.channels * np.log(h / h.min()) + exponent
    return w.weighted_mean(decay(w.rounded(costs, w.channels * w.error)))


def fast_modified_median(w, threshold=191.25):
    totals = w.totals(centre_weights(w, 0))
    best = w.lowest(totals)
    is_noisy = w.above(w.total(w.centre), totals[:, best] + threshold)
    return Point(w.x[best]) if is_noisy else w.centre


def fast_fuzzy(w, k=1024, alpha=3.5):
    x, y = w.x[:, None] / w.level, w.x / w.level
    low = np.where(x * y > 0, np.minimum(abs(x), abs(y)), 0)
    similarity = np.prod(((low + k) / (low + abs(x - y) + k)) ** alpha, axis=-1)
    scores = w.rounded((similarity * centre_weights(w, 0)).sum(axis=-1))
    best = w.lowest(np.where(centre_weights(w, 0), -scores[[VALUE, MOST, LEAST]], np.inf))
    is_noisy = w.above(scores[:, best], w.rounded(similarity[w.c].sum()))
    return Point(w.x[best]) if is_noisy else w.centre


def spatial_median(w):
    y, span = w.median().vector, np.ptp(w.x, axis=0).max()
    for _ in range(200):
        lengths = np.hypot.reduce(w.x - y, axis=-1, initial=0)
        weights = 1 / lengths[lengths > 0]
        pull = weights @ (w.x - y)[lengths > 0]
        equal, strength = w.n - len(weights), np.linalg.norm(pull)
        if strength <= equal:
            break
        step = (1 - equal / strength) * pull / weights.sum()
        y = y + step
        if np.hypot.reduce(step, initial=0) < 1e-5 * span:
            break
    return w.computed(y, 3e-5 * span)  # rounding may end the search a step or two apart


def local_similarity(w, nearest=3, sigma=50):
    rows, columns = (side // 2 for side in w.shape)
    core = w.x.reshape(*w.shape, -1)[rows - 1 : rows + 2, columns - 1 : columns + 2].reshape(9, -1)
    squares = np.sort(((w.x[:, None] - core) ** 2).sum(axis=-1))
    costs = w.rounded(squares[:, :nearest].mean(axis=-1))
    excess = np.maximum(costs - costs[[VALUE, MOST, LEAST]].min(axis=-1, keepdims=True), 0)
    excess[VALUE] *= excess[VALUE] > EXACT_TIE * costs[VALUE]
    return w.weighted_mean(decay(excess / (sigma * w.level) / (sigma * w.level) / 2))


def mean_of_unflagged(w, counts, gamma):
    """`counts` is from flag_maps.py."""

    def choose(value, least, most):
        return w.choose([value, *(count for count in range(least, most + 1) if count != value)])

    if choose(*np.sign(counts[w.c])):
        return w.centre
    chosen = np.array([0 if i == w.c else choose(*counts[i]) for i in range(w.n)])
    if not chosen.any():
        return w.median()
    return w.weighted_mean(w.rounded(np.where(chosen, (chosen / chosen.max()) ** gamma, 0)))


def _triple(names, formula):
    return dict.fromkeys(names.split(), formula)


FORMULAS = {
    **_triple("vmf bvdf ddf", lambda w: w.median()),
    "amf": lambda w: w.mean(),
    "atvmf": trimmed_mean,
    "gvdf": mean_of_lowest,
    "cbrf": content_based_rank,
    **_triple("fvmf fvdf", partial(fuzzy, ordered=False)),
    **_triple("fovmf fovdf", partial(fuzzy, ordered=True)),
    "annf": nearest_neighbour,
    "annmf": nearest_multichannel,
    "exvmf": lambda w: more_central(w, w.mean(), w.median()),
    "hdf": partial(hybrid_directional, adaptive=False),
    "ahdf": partial(hybrid_directional, adaptive=True),
    "vmrhf": partial(rational, fuzzy=False),
    **_triple("fvmrhf fvdrhf fddrhf", partial(rational, fuzzy=True)),
    "kvmf": kernel_median,
    **_triple("wvmf wvdf wddf", lambda w, weights: w.median(np.ravel(weights))),
    **_triple("cwvmf cwvdf cwddf", centre_weighted),
    "mcwvmf": switch(modified_centre_weighted),
    "acwvmf": switch(partial(adaptive_centre_weighted, threshold=80)),
    "acwvdf": switch(partial(adaptive_centre_weighted, threshold=0.19)),
    "acwddf": switch(partial(adaptive_centre_weighted, threshold=10.8)),
    **_triple("evmf ebvdf eddf", switch(entropy)),
    "pgf": switch(peer_group),
    "fpgf": switch(fast_peer_group),
    **_triple("svmf_mean sbvdf_mean sddf_mean", switch(partial(sigma, about_mean=True))),
    **_triple("svmf_rank sbvdf_rank sddf_rank", switch(partial(sigma, about_mean=False))),
    **_triple(
        "asvmf_mean asbvdf_mean asddf_mean", switch(partial(adaptive_sigma, about_mean=True))
    ),
    **_triple(
        "asvmf_rank asbvdf_rank asddf_rank", switch(partial(adaptive_sigma, about_mean=False))
    ),
    "vsdromf": switch(rank_ordered_mean),
    "avmf": switch(partial(adaptive_median, threshold=100)),
    "abvdf": switch(partial(adaptive_median, threshold=0.16)),
    "amnfe": partial(nonparametric, gaussian=False),
    "amnfg": partial(nonparametric, gaussian=True),
    "fmvmf": fast_modified_median,
    "ffnrf": fast_fuzzy,
    "marginal_median": lambda w: Point(np.sort(w.x, axis=0)[w.c]),
    "spatial_median": spatial_median,
    "rlsf": local_similarity,
    **_triple("fastamf fapgf", mean_of_unflagged),
}
