"""Saved games and studies of earlier formats, converted to today's as they are read.

A saved game lists its parameters without saying which were defaults. If a default has changed
since, the same command would now ask for other parameters and not find its games. So the defaults
of each earlier format are kept here. They are history, and must not follow the planners' own.
"""

from typing import Any

# fmt: off
_MOCART = {
    "depth": 3, "rollouts": 30, "convergence": 5, "distance_weight": 1.0, "execution_limit": 1,
    "clearance": 8, "margin": 3, "chase": 20,
}
# In format 1 there was only the arcade edition, so the key is the planner.
_FORMAT_1_DEFAULTS: dict[str, dict[str, Any]] = {
    "search": {
        "budget": 40000, "horizon": 256, "stride": 8, "renew": 16, "discount": 0.998,
        "per_place": 2, "per_region": 0.35, "margin": 22, "closeness": 2.0, "early": 1, "late": 3,
        "twin_frames": 64, "twin_death": 3000.0, "twin_astray": 60.0, "reversal": 300.0,
        "pursuit": 40.0, "caution": 0.15, "doubt": 300.0, "doubt_frames": 64, "travel": 2.0,
        "stranding": 25.0, "clear": 200.0, "fruit": 0.7, "hunt": 0.8, "greed": 2000.0,
        "greed_brief": 1300.0, "ambush": 700.0, "patience": 600,
    },
    "tree": {
        "omega_v": 1.0, "omega_r": 0.4, "omega_d": 8.0, "omega_p": 3.0, "omega_f": 15.0,
        "omega_b": 0.5, "chi": 20000.0, "theta_minus": -2.2, "theta_plus": 1.0, "rho_0": 150.0,
        "rho_b": 129.0, "rho_d": 80.0, "horizon": 160, "discount": 0.99, "tolerance": 4,
        "follow": 1.0, "pull": 0.3, "patience": 300, "exact_model": False,
    },
    "ensemble": {
        "budget": 8000, "depth": 8, "safe_share": 1.0, "look_ahead": 8, "memory": 4,
        "pill_weight": 1.0, "fruit_weight": 10.0, "ghost_weight": 20.0, "shy_within": 4,
        "shyness": 1.0, "patience": 600,
    },
    "mcts": {
        "budget": 6000, "variable_depth": True, "strategy": True, "reuse": True, "decay": 0.6,
        "long_term": True, "maximum_backup": True, "exact_ghosts": True, "path_limit": 10,
        "simulation_limit": 15, "edge_limit": 5, "min_survival": 0.6, "exploration": 1.0,
        "min_visits": 3, "edge_power": 1.2, "ghost_threshold": 0.3, "shortest_fright": 240,
        "turn_back": 0.8, "patience": 300,
    },
    "reactive": {
        "flee_within": 3, "chase_within": 15, "fruit_within": 15,
    },
    "mocart": _MOCART,
    "mocart-ras": _MOCART,
    "mocart-cas": _MOCART,
    "mg-mocart": _MOCART | {"depth": 4, "distance_weight": 6.0},
}
# The key is the edition and the planner. Those that are missing have the same defaults today.
_FORMAT_2_DEFAULTS: dict[tuple[str, str], dict[str, Any]] = {
    ("arcade", "search"): {
        "budget": 40000, "horizon": 256, "stride": 8, "renew": 16, "discount": 0.998,
        "per_place": 2, "per_region": 0.35, "margin": 22, "closeness": 2.0, "early": 1, "late": 3,
        "twin_frames": 64, "twin_death": 3000.0, "twin_astray": 60.0, "reversal": 300.0,
        "pursuit": 40.0, "caution": 0.15, "doubt": 300.0, "doubt_frames": 64, "travel": 2.0,
        "stranding": 25.0, "clear": 200.0, "fruit": 0.7, "hunt": 0.8, "greed": 2000.0,
        "greed_brief": 1300.0, "ambush": 700.0, "patience": 600, "fruit_bonus": 2000.0,
        "stake": 0.05, "herd_patience": 7200, "herd_width": 500, "herd_horizon": 1200,
        "herd_margin": 14,
    },
    ("atari", "search"): {
        "budget": 50000, "horizon": 320, "stride": 10, "renew": 32, "discount": 0.996,
        "per_place": 1, "per_region": 0.35, "margin": 12, "closeness": 1.0, "early": 2, "late": 2,
        "twin_frames": 64, "twin_death": 4000.0, "twin_astray": 20.0, "pill": 90.0, "travel": 4.0,
        "stranding": 150.0, "clear": 1000.0, "fruit": 0.8, "fruit_pull": 0.001, "hunt": 0.8,
        "greed": 1400.0, "greed_brief": 300.0, "plenty": 100, "ambush": 0.5, "patience": 300,
    },
}
_FORMAT_3_DEFAULTS = {
    ("atari", "search"): _FORMAT_2_DEFAULTS["atari", "search"] | {"stall_death": 900.0},
}
# fmt: on


def upgraded_game(saved: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any] | None]:
    """Convert a line of `games.jsonl`.

    Returns:
        The line in today's format, and its planner's defaults at the time, or None for today's.
    """
    planner = saved["match"]["planner"]
    if saved["version"] == 1:
        return {"counts": {}, "rules": 1} | saved, _FORMAT_1_DEFAULTS.get(planner)
    defaults = {2: _FORMAT_2_DEFAULTS, 3: _FORMAT_3_DEFAULTS}.get(saved["version"])
    if defaults is None:
        return saved, None
    return saved, defaults.get((saved["match"]["conditions"]["edition"], planner))


def upgraded_setup(version: int, setup: dict[str, Any]) -> dict[str, Any]:
    """Convert a study's set-up. One of format 1 was begun when 50 trials were the default."""
    return {"rules": 1, "trials": 50} | setup if version == 1 else setup
