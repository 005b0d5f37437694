"""Fitting the screen and the judge to examples."""

from collections.abc import Callable
from typing import Any

import jax
import numpy as np
import optax

from training import network
from training.examples import Examples
from training.network import Weights
from training.tools import Random

# The screen passes a candidate from these odds on, and leaves the rest to the judge.
_SCREEN_ODDS = 1 / 50
_cross_entropy = optax.sigmoid_binary_cross_entropy


def _density_loss(logits: Any, batch: Examples) -> Any:
    is_clear = (batch["density"] < 0.5) | (batch["density"] > 1.1)  # near the limit, either will do
    return (_cross_entropy(logits, (batch["density"] > 1) * 1.0) * is_clear).mean()


def gate_loss(weights: Weights, batch: Examples) -> Any:
    return _density_loss(network.gate(weights, batch["tallies"]), batch)


def screen_loss(weights: Weights, batch: Examples) -> Any:
    logits, is_damaged = network.screen(weights, batch["features"]), batch["is_damaged"] * 1.0
    weight = batch["weight"] * (1 + is_damaged / _SCREEN_ODDS)
    return (_cross_entropy(logits, is_damaged) * weight).mean()


def judge_loss(weights: Weights, batch: Examples, of_density: float = 0.5) -> Any:
    context, dense = network.sum_up(weights, batch["witnesses"], batch["shares"], batch["tallies"])
    logits = network.judge(weights, batch["features"], context)
    of_values = _cross_entropy(logits, batch["is_damaged"] * 1.0) * batch["weight"]
    return of_values.mean() + _density_loss(dense, batch) * of_density


def finishing_loss(weights: Weights, batch: Examples) -> Any:
    return judge_loss(weights, batch, of_density=3)


def _shaken(batch: Examples, rng: Random) -> Examples:
    """Vary what tells one frame from the others, or the network would know each by heart."""
    if "shares" in batch:
        shares = batch["shares"] * rng.gamma(3, size=batch["shares"].shape).astype(np.float32)
        totals = batch["shares"].sum(axis=1, keepdims=True)
        batch["shares"] = shares * totals / (shares.sum(axis=1, keepdims=True) + 1e-9)
        batch["tallies"] = batch["tallies"] + rng.integers(-8, 9, batch["tallies"].shape, "i2")
    return batch


def fit(
    weights: Weights,
    loss: Callable[[Weights, Examples], Any],
    examples: Examples,
    epochs: int,
    rng: Random,
    pace: float = 4e-3,
    decay: float = 0.15,
    batch_size: int = 48,
) -> Weights:
    """Return the running mean of the weights, which is steadier than their last value."""
    # The first few frames are held out, to show whether it learns more than the others by heart.
    held = len(next(iter(examples.values()))) // 60 + 1
    held_out = {key: values[:held] for key, values in examples.items()}
    examples = {key: values[held:] for key, values in examples.items()}
    frames = len(next(iter(examples.values())))
    size = min(batch_size, frames)
    steps = frames // size
    total = max(steps * epochs, 20)
    schedule = optax.warmup_cosine_decay_schedule(1e-4, pace, total // 20, total, 4e-5)
    optimiser = optax.chain(
        optax.clip_by_global_norm(1), optax.adamw(schedule, b2=0.99, weight_decay=decay)
    )

    @jax.jit
    def update(weights: Weights, mean: Weights, state: Any, batch: Examples) -> Any:
        value, gradient = jax.value_and_grad(loss)(weights, batch)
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
            batch = _shaken({key: values[rows] for key, values in examples.items()}, rng)
            weights, mean, state, value = update(weights, mean, state, batch)
            losses.append(value)
        figures = f"{np.mean(losses):.3f}, held out {jax.jit(loss)(mean, held_out):.3f}"
        print(f"{loss.__name__}, epoch {epoch + 1} of {epochs}: {figures}", flush=True)
    return {
        name: (np.asarray(matrix), np.asarray(biases)) for name, (matrix, biases) in mean.items()
    }
