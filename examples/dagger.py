"""Learn a policy from the `Expert` by DAgger, and let it play from the screen.

pip install torch
python examples/dagger.py                  # writes dagger.pt in the current folder
mspacbot tournament --pixels --planner examples/dagger.py:Trained

In DAgger (dataset aggregation) the pupil steers, the expert labels the states that it gets into,
and the pupil learns from all the labels so far. docs/results.md has the time and the score.
"""

import gymnasium as gym
import numpy as np
import torch
from torch import nn

from mspacbot.envs import Expert, PolicyPlanner

POLICY_FILE = "dagger.pt"
GAMES, ROUNDS = 256, 40
LABELS_PER_ROUND, STEPS_PER_LABEL = 200, 2  # For each game. Neighbouring states teach little more.
UPDATES_PER_ROUND, BATCH, LEARNING_RATE = 600, 1024, 5e-3
TEMPERATURE = 3  # Points. An action that is worse by so many is taught as e times less likely.

# By default the expert lures the ghosts to each power pill, by timing that a pupil cannot see.
# This one is short-sighted and eats whatever is near, so that it can be followed.
BUDGET = 150
TEACHER = {"discount": 0.95, "greed": 0, "greed_brief": 0, "ambush": 0, "stranding": 0}
TEACHER |= {"travel": 10, "hunt": 1, "fruit": 1, "fruit_bonus": 200}
TEACHER |= {"caution": 0.02, "margin": 20, "closeness": 1, "doubt": 0}

# These are the parts of an `objects` observation, which docs/guide/gymnasium.md lists.
WAYS, POSITION, IN_TILE, GHOSTS = slice(0, 32), slice(32, 34), slice(34, 36), slice(36, 76)
MAZE, LEVEL, PILLS = slice(85, 89), 89, slice(91, None)
NEARNESSES = slice(2, None)  # These follow the two flags of a way out of her tile.
GHOST_POSITION, GHOST_DIRECTION, IS_NORMAL, IS_BLUE, IS_FLASHING = slice(2), slice(2, 6), 6, 7, 9
SIDE = 36  # The tiles across the observation's square.

# A vector is a complex number, x + iy, so that a multiplication turns it.
HEADINGS = np.array([-1j, 1, -1, 1j], np.complex64)  # Up, right, left and down.
AROUND = [[0, 1, 2, 3], [1, 3, 0, 2], [2, 0, 3, 1], [3, 2, 1, 0]]  # Ahead, right, left, behind.
HALF_WEIGHT_TILES = 4  # A ghost so far off counts for half, as in the observation's nearness.
FEATURE_COUNT, FEATURE_SCALE = 84, 3  # Most features are well under 1 until they are scaled.
PLACE_COUNT = 4 * SIDE**2 * 4  # A place is one way out of one tile of one maze.
PLACE_SIZE, HIDDEN_SIZE = 16, 128  # The numbers that are learnt for a place, and a layer's units.
WALL_LOGIT = -1e4  # It is so low that a way into a wall is never chosen.

torch.set_num_threads(1)  # More threads only slow down so small a network.


def features(objects: np.ndarray) -> tuple[torch.Tensor, torch.Tensor]:
    """Turn each observation to face each of the four directions, so that one network serves all.

    Returns:
        The features, of shape [games, 4, FEATURE_COUNT], of which the first says whether that way
        is open. And, of shape [games, 4], the number of each way's place.
    """
    games = len(objects)
    ways, ghosts = objects[:, WAYS].reshape(games, 4, -1), objects[:, GHOSTS].reshape(games, 4, -1)
    nearness = ways[..., NEARNESSES]
    is_best_way = (nearness == nearness.max(1, keepdims=True)) & (nearness > 0)
    around = ways[:, AROUND].reshape(games, 4, -1)

    # The ghosts come nearest first, and each counts for less the further off it is.
    from_her = ghosts[..., GHOST_POSITION] - objects[:, None, POSITION]
    offset = SIDE * from_her.view(np.complex64)[..., 0]
    each_game, nearest_first = np.arange(games)[:, None], np.argsort(abs(offset))
    ghosts, offset = ghosts[each_game, nearest_first], offset[each_game, nearest_first]
    weight = HALF_WEIGHT_TILES / (HALF_WEIGHT_TILES + abs(offset))
    bearing = 2 * offset / (1 + abs(offset))  # Its length is 1 at a tile's distance, and under 2.
    danger, prey = weight * ghosts[..., IS_NORMAL], weight * ghosts[..., IS_BLUE]
    heading = ghosts[..., GHOST_DIRECTION] @ HEADINGS
    from_tile_centre = (objects[:, IN_TILE] - 0.5).view(np.complex64)
    vectors = np.hstack([bearing * danger, heading * danger, bearing * prey, from_tile_centre])
    turned = (vectors[:, None] * HEADINGS.conj()[:, None]).view(np.float32)

    # These are the same in every direction.
    which_ghost = np.eye(4, dtype=np.float32)[nearest_first]
    danger_by_name = (danger[..., None] * which_ghost).reshape(games, -1)
    blue, flashing = ghosts[..., IS_BLUE].mean(1), ghosts[..., IS_FLASHING].max(1)
    pills, level = objects[:, PILLS].mean(1), objects[:, LEVEL]
    common = np.column_stack([danger_by_name, blue, flashing, pills, level])[:, None].repeat(4, 1)
    inputs = FEATURE_SCALE * np.dstack([around, is_best_way, turned, common])

    column, row = (SIDE * objects[:, POSITION]).astype(int).T
    tile = (objects[:, MAZE].argmax(1) * SIDE + row) * SIDE + column
    return torch.from_numpy(inputs).half(), torch.from_numpy(4 * tile[:, None] + np.arange(4))


class Network(nn.Module):
    """Gives a logit to each open direction. It also learns a few numbers for each place."""

    def __init__(self) -> None:
        super().__init__()
        blank = torch.zeros(PLACE_COUNT, PLACE_SIZE)
        self.places = nn.Embedding.from_pretrained(blank, freeze=False)
        self.layers = nn.Sequential(
            nn.Linear(FEATURE_COUNT + PLACE_SIZE, HIDDEN_SIZE),
            nn.ReLU(),
            nn.Linear(HIDDEN_SIZE, HIDDEN_SIZE),
            nn.ReLU(),
            nn.Linear(HIDDEN_SIZE, 1),
        )

    def forward(self, inputs: torch.Tensor, places: torch.Tensor) -> torch.Tensor:
        is_open, logits = inputs[..., 0] > 0, torch.full(places.shape, WALL_LOGIT)
        joined = torch.cat([inputs[is_open].float(), self.places(places[is_open])], 1)
        return logits.masked_scatter(is_open, self.layers(joined))

    @torch.no_grad()
    def actions(self, inputs: torch.Tensor, places: torch.Tensor) -> np.ndarray:
        return 1 + self(inputs, places).argmax(1).numpy()  # Action 0 is none.


class Trained(PolicyPlanner):
    """The learnt policy as a planner, which `--planner examples/dagger.py:Trained` loads."""

    # It learns on steps of 4 frames, over which the actions differ more, but turns sooner on 2.
    obs_type, frameskip, latency = "objects", 2, 0

    def __init__(self) -> None:
        self.network = Network()
        self.network.load_state_dict(torch.load(POLICY_FILE))

    def act(self, observation: np.ndarray) -> np.ndarray:
        return self.network.actions(*features(observation[None]))


def train() -> None:
    """Train a new policy, and save it as `POLICY_FILE`."""
    torch.manual_seed(0)
    envs = gym.make_vec("mspacbot/MsPacman-v0", GAMES, obs_type="objects", skip_pauses=True)
    expert, network = Expert(envs, budget=BUDGET, params=TEACHER), Network()
    optimiser = torch.optim.Adam(network.parameters(), fused=True)
    size, count = ROUNDS * LABELS_PER_ROUND * GAMES, 0
    inputs = torch.empty(size, 4, FEATURE_COUNT, dtype=torch.half)
    places, targets = torch.empty(size, 4, dtype=torch.long), torch.empty(size, 4)

    observations, _ = envs.reset(seed=0)
    for round_number in range(ROUNDS):
        scores = []
        for step in range(LABELS_PER_ROUND * STEPS_PER_LABEL):
            seen = features(observations)
            if step % STEPS_PER_LABEL == 0:
                new, count = slice(count, count + GAMES), count + GAMES
                inputs[new], places[new] = seen
                values = torch.from_numpy(expert.values()[:, 1:]) / TEMPERATURE
                targets[new] = values.masked_fill(inputs[new, :, 0] == 0, -1e9).softmax(1)
            observations, _, ended, _, info = envs.step(network.actions(*seen))
            scores += info["score"][ended].tolist()

        optimiser.param_groups[0]["lr"] = LEARNING_RATE * (1 - round_number / ROUNDS)
        for batch in torch.randint(count, (UPDATES_PER_ROUND, BATCH)):
            optimiser.zero_grad()
            logits = network(inputs[batch], places[batch])
            nn.functional.cross_entropy(logits, targets[batch]).backward()
            optimiser.step()
        print(f"{count:,} labels; games that ended scored {np.mean(scores or 0):,.0f}", flush=True)
    torch.save(network.state_dict(), POLICY_FILE)


if __name__ == "__main__":
    train()
