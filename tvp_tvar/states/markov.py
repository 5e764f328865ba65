"""The probability of each state at each step of many runs, under a chain that mostly stays."""

import numpy as np


def state_probabilities(
    evidence: np.ndarray, lengths: np.ndarray, leaving: float, blind: int | None = None
) -> np.ndarray:
    """Return (steps, states) probabilities from log likelihoods, for runs that lie end to end.

    At each step the chain draws a new state, with the probability `leaving`. With `blind`, a step's
    probabilities use neither its own evidence nor that of so many steps to either side.
    """
    states, real = evidence.shape[1], np.arange(lengths.max())[:, None] < lengths
    likelihood = np.ones((len(lengths), lengths.max(), states))
    likelihood[real.T] = np.exp(np.maximum(evidence - evidence.max(axis=1, keepdims=True), -50))
    # The chain is the same backwards, so one pass serves both directions.
    both = np.concatenate([likelihood, likelihood[:, ::-1]]).swapaxes(0, 1).copy()
    expected = np.full(both.shape, 1 / states)
    for step in range(1, len(both)):
        seen = expected[step - 1] * both[step - 1]
        expected[step] = seen * ((1 - leaving) / seen.sum(axis=1, keepdims=True)) + leaving / states
    if blind:
        staying = (1 - leaving) ** blind
        earlier = staying * expected[:-blind] + (1 - staying) / states
        expected = np.concatenate([np.full((blind, *both.shape[1:]), 1 / states), earlier])
    forward, backward = np.split(expected.swapaxes(0, 1), 2)
    joint = forward * backward[:, ::-1]
    joint = (joint * likelihood if blind is None else joint)[real.T]
    return joint / joint.sum(axis=1, keepdims=True)
