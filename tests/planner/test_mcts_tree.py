"""The tree of `mcts`: backup, decay and reuse, on small trees worked out from Pepels's formulas.

They stand on row 26 of the first maze, where she starts:

    A --- L - her -- R      columns 9, 12, 13 and 15
          |
          D
"""

import pytest
from model_helpers import playing

from mspacbot.model.arcade.grid import tile_of
from mspacbot.model.codes import DOWN, LEFT, RIGHT
from mspacbot.model.records import new_record
from mspacbot.planner.common.params import pack
from mspacbot.planner.mcts import Mcts, nodes, reuse, search
from mspacbot.planner.mcts.nodes import ALL, GHOST, NEW, NO_NODE, PILL, SURVIVAL

DEATH = 0.0, 0.0, 0.0


class Tree:
    """Nodes are named by the ways that lead to them."""

    def __init__(self, column=13, old=None, **params):
        self.settings = pack(Mcts.Params(**{"decay": 0.6} | params))
        self.state = playing().state
        self.state.pac.tile = tile_of(column, 26)
        self.nodes = nodes.new_tree()
        self.size = nodes.start_tree(self.nodes, self.state)
        if old:
            self.size = reuse.graft(self.settings, self.nodes, self.size, old.nodes, 0)

    def index(self, ways):
        index = 0
        for way in ways:
            index = int(self.nodes[index].children[way])
            assert index != NO_NODE
        return index

    def at(self, *ways):
        return self.nodes[self.index(ways)]

    def expand(self, ways, *children):
        bits = sum(1 << way for way in children)
        self.size = nodes.expand(self.nodes, self.size, self.index(ways), 0, bits)

    def simulate(self, ways, rewards, times=1, cut=False):
        for _ in range(times):
            maximum = bool(self.settings.maximum_backup)
            nodes.back_up(self.nodes, self.index(ways), nodes.Rewards(*rewards), cut, maximum)

    def move(self):
        return search.final_move(self.settings, self.nodes, self.state, PILL, 0)[0]


def searched(**params):
    """D is fatal twice. A brings 0.2 and 0.4 in pills, and a ghost once. R brings 0.1 thrice."""
    tree = Tree(**params)
    tree.expand([LEFT], DOWN, LEFT)
    tree.simulate([LEFT, DOWN], DEATH, times=2)
    tree.simulate([LEFT, LEFT], (0.0, 0.2, 1.0))
    tree.simulate([LEFT, LEFT], (0.5, 0.4, 1.0))
    tree.simulate([RIGHT], (0.0, 0.1, 1.0), times=3)
    return tree


def test_sums_and_visits_are_counted_up_to_the_root():
    tree = searched()
    assert [tree.at(*ways).visits[ALL] for ways in ([LEFT, DOWN], [LEFT], [RIGHT], [])] == [
        2,
        4,
        3,
        7,
    ]
    assert tree.at(LEFT).sums[ALL] == pytest.approx([0.5, 0.6, 2])
    assert tree.at().sums[ALL] == pytest.approx([0.5, 0.9, 5])
    assert [tree.at(*ways).tiles for ways in ([LEFT], [RIGHT], [LEFT, LEFT])] == [1, 2, 4]


@pytest.mark.parametrize(
    ("maximum", "best", "move"), [(True, [0.25, 0.3, 1], LEFT), (False, [0.125, 0.15, 0.5], RIGHT)]
)
def test_a_node_is_worth_its_best_child_or_its_mean(maximum, best, move):
    tree = searched(maximum_backup=maximum)
    assert tree.at(LEFT).best[ALL] == pytest.approx(best)
    values = [search.value(tree.at(LEFT), tactic) for tactic in (GHOST, PILL, SURVIVAL)]
    assert values == pytest.approx([best[0] * best[2], best[1] * best[2], best[2]])
    assert tree.move() == move


def test_a_play_out_from_an_inner_node_leaves_its_maximum_but_a_death_before_it_does_not():
    tree = searched()
    tree.simulate([LEFT], DEATH)
    assert tree.at(LEFT).best[ALL] == pytest.approx([0.25, 0.3, 1])
    tree.simulate([LEFT], DEATH, times=5, cut=True)
    assert tree.at(LEFT).best[ALL] == pytest.approx([0.125, 0.15, 0.5])


def test_decay_scales_sums_and_visits_and_keeps_the_means():
    once = Tree(old=searched())
    twice = Tree(old=once)
    for tree, gamma in (once, 0.6), (twice, 0.36):
        left = tree.at(LEFT)
        assert left.visits == pytest.approx([4 * gamma, 0])
        assert left.sums[ALL, PILL:] == pytest.approx([0.6 * gamma, 2 * gamma])
        assert left.best[ALL, PILL:] == pytest.approx([0.3, 1])
        assert search.value(left, GHOST) == 0, "ghost scores are not reused"
        assert tree.at().visits[ALL] == pytest.approx(7 * gamma)


def test_new_simulations_are_added_to_the_decayed_ones():
    tree = Tree(old=searched())
    tree.simulate([RIGHT], DEATH)
    assert tree.at(RIGHT).best[ALL, PILL:] == pytest.approx([0.18 / 2.8, 1.8 / 2.8])
    assert tree.at(RIGHT).best[NEW, SURVIVAL] == 0


def test_at_a_junction_its_children_become_the_first_ply():
    tree = Tree(column=12, old=searched())
    assert [tree.at(way).visits[ALL] for way in (DOWN, LEFT, RIGHT)] == pytest.approx(
        [1.2, 1.2, 1.8]
    )
    assert [tree.at(way).best[ALL, PILL] for way in (DOWN, LEFT, RIGHT)] == pytest.approx(
        [0, 0.3, 0.1]
    )
    assert [tree.at(way).tiles for way in (LEFT, RIGHT)] == [3, 3]


def test_past_a_junction_the_old_root_is_the_sum_of_its_other_moves():
    tree = Tree(column=11, old=Tree(column=12, old=searched()))
    back = tree.at(RIGHT)
    assert back.children[LEFT] == NO_NODE, "no reverse move beyond the first ply"
    assert back.visits[ALL] == pytest.approx(0.36 * (2 + 3))
    assert back.sums[ALL, PILL:] == pytest.approx([0.36 * 0.3, 0.36 * 3])
    assert back.best[ALL, PILL:] == pytest.approx([0.1, 1])
    assert tree.at(LEFT).best[ALL, PILL] == pytest.approx(0.3)


def test_what_falls_beyond_the_path_limit_is_dropped():
    assert not nodes.is_leaf(Tree(old=searched(), path_limit=1).at(LEFT))
    assert nodes.is_leaf(Tree(column=14, old=searched(), path_limit=1).at(LEFT))


@pytest.mark.parametrize("decay", [0.6, 1.0])
def test_old_survivals_do_not_make_a_fatal_move_safe(decay):
    old = searched()
    old.simulate([LEFT, LEFT], (0.0, 0.3, 1.0), times=30)
    tree = Tree(old=old, decay=decay)
    tree.simulate([RIGHT], (0.0, 0.1, 1.0), times=3)
    assert search.select(tree.settings, tree.nodes, 0, PILL, tree.state) == LEFT, "tried anew"
    tree.simulate([LEFT], DEATH, times=3, cut=True)
    assert tree.at(LEFT).best[ALL, SURVIVAL] > 0.85
    assert search.value(tree.at(LEFT), PILL) > search.value(tree.at(RIGHT), PILL)
    assert tree.move() == RIGHT


@pytest.mark.parametrize(
    ("field", "value", "kept"),
    [
        ("wave_timer", 108, True),
        ("wave_timer", 0, False),  # she has died
        ("level", 2, False),
        ("chain", 1, False),
        ("fright", 700, False),
    ],
)
def test_the_rule_base(field, value, kept):
    state, memory = playing().state, new_record(reuse.LastSearch)
    state.wave_timer = 100
    assert not reuse.carries_over(memory, state)
    memory.tree_size, state[field] = 3, value
    assert reuse.carries_over(memory, state) == kept
