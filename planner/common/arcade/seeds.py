"""Seeds for the futures that a planner simulates, so that its play repeats."""

from mspacbot.model.jit import kernel

_SAMPLE_SPACING = 8191
"""How far apart the samples' seeds of one decision lie from those of the next. It was chosen by
judgement, as more than a decision usually needs. An overlap only repeats some random numbers."""


def first_decision_seed(planner_seed: int) -> int:
    """A number to add 1 to for each decision. Planners' seeds get 2**31 decisions each."""
    return (planner_seed % 2**31) << 31


@kernel
def sample_seed(decision_seed: int, sample: int) -> int:
    """The seed of one simulation, given a number that tells it from the decision's others."""
    return decision_seed * _SAMPLE_SPACING + sample
