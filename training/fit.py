"""Fitting the network to examples."""

from typing import Any

import jax
import numpy as np
import optax

from training import network
from training.examples import WITNESSES, Examples
from training.network import Weights
from training.tools import Array, Random

_HEARD = 24  # witnesses of a frame, in one step
_PACE, _DECAY, _BATCH = 0.025, 0.025, 96
_cross_entropy = optax.sigmoid_binary_cross_entropy


def _losses(weights: Weights, batch: Examples) -> Any:
    """Of the judge, the screen and the gate, as they count in the sum."""
    context, dense = network.sum_up(weights, batch["witnesses"], batch["share"], batch["tallies"])
    truth, weight, density = batch["is_damaged"], batch["weight"], batch["density"]
    verdicts = network.judge(weights, batch["features"], context) + batch["reserve"]
    glances = network.screen(weights, batch["features"], context)
    is_clear = (density < 0.5) | (density > 1.1)  # near the limit, either will do
    return jax.numpy.array(
        [
            (_cross_entropy(verdicts, truth) * weight).mean(),
            (_cross_entropy(glances, truth) * batch["stake"]).mean(),
            (_cross_entropy(dense, (density > 1) * 1.0) * is_clear).mean() * 2,
        ]
    )


def _shaken(examples: Examples, rows: Array, rng: Random) -> Examples:
    """Vary what tells one frame from the others, or the network would know each by heart."""
    first = rng.integers(WITNESSES - _HEARD + 1)
    examples = examples | {"witnesses": examples["witnesses"][:, first : first + _HEARD]}
    batch = {key: values[rows] for key, values in examples.items()}
    batch["tallies"] += rng.integers(-6, 7, batch["tallies"].shape, "i2")
    return batch


def fit(weights: Weights, examples: Examples, epochs: int, rng: Random) -> Weights:
    """Return the running mean of the weights, which is steadier than their last value."""
    # The first few frames are held out, to show whether it learns more than the others by heart.
    held = len(examples["density"]) // 50 + 1
    held_out = {key: values[:held] for key, values in examples.items()}
    examples = {key: values[held:] for key, values in examples.items()}
    frames = len(examples["density"])
    size = min(_BATCH, frames)
    steps = frames // size
    total = max(steps * epochs, 20)
    schedule = optax.warmup_cosine_decay_schedule(1e-4, _PACE, total // 20, total, 4e-5)
    # Neighbouring pixels are much alike, which slows Adam several times as much as Muon.
    muon = optax.contrib.muon(schedule, beta=0.9, weight_decay=_DECAY, adam_b2=0.99)
    optimiser = optax.chain(optax.clip_by_global_norm(1), muon)

    @jax.jit
    def update(weights: Weights, mean: Weights, state: Any, batch: Examples) -> Any:
        value, pull_back = jax.vjp(lambda each: _losses(each, batch), weights)
        (gradient,) = pull_back(jax.numpy.ones(3))
        change, state = optimiser.update(gradient, state, weights)
        limit = network.LARGEST_WEIGHT
        weights = {
            name: (matrix.clip(-limit, limit), biases)
            for name, (matrix, biases) in optax.apply_updates(weights, change).items()
        }
        return weights, optax.incremental_update(weights, mean, min(30 / total, 1)), state, value

    mean, state = weights, optimiser.init(weights)
    for epoch in range(epochs):
        losses = []
        for rows in rng.permutation(frames)[: steps * size].reshape(steps, size):
            weights, mean, state, value = update(weights, mean, state, _shaken(examples, rows, rng))
            losses.append(value)
        seen, unseen = np.mean(losses, 0), np.asarray(jax.jit(_losses)(mean, held_out))
        print(
            f"epoch {epoch + 1} of {epochs}: {seen.round(3)}, held out {unseen.round(3)}",
            flush=True,
        )
    return {
        name: (np.asarray(matrix), np.asarray(biases)) for name, (matrix, biases) in mean.items()
    }
