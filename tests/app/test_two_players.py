"""A game for two: whose turn it is, and a score, lives, level and maze for each."""

from dataclasses import replace

import cv2
import pytest
from games_for_two import film
from replays import run

from mspacbot import Bot
from mspacbot.cabinet import colours, hud
from mspacbot.cabinet.machine import Cabinet
from mspacbot.editions import DEFAULT
from mspacbot.live.deaths.verdict import judge
from mspacbot.live.deaths.witness import Witness
from mspacbot.live.results import Results, Scoreboard
from mspacbot.model.arcade.estimator import Estimator
from mspacbot.model.arcade.game import Game
from mspacbot.model.events import EventKind, game_titles
from mspacbot.model.observation import Phase
from mspacbot.replay.story import Story
from mspacbot.vision import Vision

EVERY = 4


class Watch:
    """All that replay and live play make of some pictures."""

    def __init__(self, pictures, every=EVERY):
        self.bot, self.story, self.board = Bot(None), Story(DEFAULT.frames_per_second), Scoreboard()
        self.steps, self.told, self.cases, self.finished_counts = [], [], [], []
        witness = Witness(self.bot)
        for number, picture in enumerate(pictures):
            time = number * every / DEFAULT.frames_per_second
            step = self.bot.step(picture, time)
            self.steps.append(step)
            self.told += self.story.update(step, time)
            self.cases += witness.note(step, time)
            self.board.update(step)
            self.finished_counts.append(len(self.board.finished))
        self.story.update(self.bot.finish(), self.story.seconds)
        self.games = [(g.player, g.score, g.level, g.deaths) for g in self.story.games]


def pictures(shots):
    return [shot.picture for shot in shots]


def start_of_play(shots, player):
    """The index of a player's first picture of play."""
    in_play = ((shot.player, shot.truth.phase) == (player, Phase.PLAYING) for shot in shots)
    return list(in_play).index(True)


@pytest.fixture(scope="module")
def whole():
    return Watch(pictures(film()))


def test_each_player_has_a_score_a_level_and_deaths(whole):
    first, second = film()[-1].scores
    assert whole.games == [(1, first, 1, 2), (2, second, 3, 2)]
    assert [len(game.levels) for game in whole.story.games] == [1, 1]
    assert whole.bot.disagreement is None


def test_every_picture_of_play_is_read_as_its_players(whole):
    pairs = zip(film(), whole.steps, strict=True)
    playing = [(shot, step) for shot, step in pairs if step.state.phase is Phase.PLAYING]
    assert {shot.player for shot, _ in playing} == {1, 2}
    for shot, step in playing:
        seen, truth = step.state, shot.truth
        assert (seen.player, seen.player_is_sure, seen.scores) == (shot.player, True, shot.scores)
        assert (seen.score, seen.level, seen.maze) == (truth.score, truth.level, truth.maze)
        assert (step.progress.player, step.progress.level) == (shot.player, truth.level)


def test_a_death_that_is_told_in_the_next_turn_goes_to_the_player_who_died(whole):
    deaths = [told for told in whole.told if told.event.kind is EventKind.DIED]
    expected = [(1, 1), (2, 3), (1, 1), (2, 3)]
    assert [(told.game.player, told.level.number) for told in deaths] == expected
    assert [(case.player, case.level) for case in whole.cases] == expected
    verdict = judge(whole.cases[1])
    assert verdict.line.startswith("Player 2 was caught") and verdict.as_json()["player"] == 2


def test_a_level_does_not_last_through_the_other_players_turns(whole):
    seconds = sum(game.levels[0].seconds for game in whole.story.games)
    assert 0.9 * whole.story.seconds < seconds <= whole.story.seconds


def test_live_play_finishes_one_game_and_only_when_both_are_out(whole):
    last_turn = len(film()) - [shot.player for shot in film()][::-1].index(1)
    assert (whole.finished_counts[last_turn + 50], whole.finished_counts[-1]) == (0, 1)
    games = whole.board.games
    assert [(game.player, game.level, game.finished) for game in games] == [
        (1, 1, True),
        (2, 3, True),
    ]
    assert whole.board.frames == pytest.approx(EVERY * len(film()), rel=0.05)
    assert f"Game 1, player 2: {games[1].score:,} points" in Results(games, {}, "").as_text()


@pytest.mark.parametrize("lives", [(1, 3), (3, 1)])
def test_one_player_goes_on_alone(lives):
    shots = film(lives=lives, every=8)
    first, second = shots[-1].scores
    watch = Watch(pictures(shots), every=8)
    assert watch.games == [(1, first, 1, lives[0]), (2, second, 3, lives[1])]


def blurred(picture):
    return cv2.GaussianBlur(cv2.resize(picture, (480, 640)), (0, 0), 1.2)


@pytest.mark.parametrize(
    ("every", "look"),
    [(32, lambda picture: picture), (8, lambda picture: picture[8:]), (16, blurred)],
    ids=["in step with the blinking", "labels cut off", "blurred"],
)
def test_poor_pictures_give_the_same_games(whole, every, look):
    shots = film()[:: every // EVERY]
    assert Watch(map(look, pictures(shots)), every).games == whole.games


def test_a_clip_of_the_second_players_turn_has_the_first_players_score_too():
    start = start_of_play(film(), player=2) + 20
    shots = film()[start : start + 30]
    first, second = shots[-1].scores
    assert Watch(pictures(shots)).games == [(1, first, None, 0), (2, second, 3, 0)]


def test_a_screenshot_goes_to_the_player_whose_score_fits_the_pills():
    shot = film()[start_of_play(film(), player=2) + 10]
    seen = Vision().read(shot.picture)
    assert (seen.player, seen.player_is_sure, seen.score) == (2, False, shot.scores[1])
    assert [game[:2] for game in Watch([shot.picture]).games] == list(enumerate(shot.scores, 1))


def game_for_one(frames):
    cabinet = Cabinet(started=True)
    for frame in range(frames):
        cabinet.step()
        if frame % EVERY == 0:
            yield cabinet.picture()


def test_a_game_for_one_follows_a_game_for_two_that_was_reset():
    shots = film()[: start_of_play(film(), player=2) + 30]
    watch = Watch([*pictures(shots), *game_for_one(400)])
    assert [(player, level) for player, _, level, _ in watch.games] == [(1, 1), (2, 3), (1, 1)]
    assert tuple(game[1] for game in watch.games[:2]) == shots[-1].scores
    assert (watch.steps[-1].state.scores, watch.steps[-1].progress.waiting) == ((), None)


def test_a_game_that_is_joined_with_one_player_out_ends_at_the_title_screen():
    shots = film(lives=(1, 3), every=8)
    joined = pictures(shots[start_of_play(shots, player=2) :])
    watch = Watch([*joined, *[Cabinet().picture()] * 5], every=8)
    assert [(game.player, game.finished) for game in watch.board.games] == [(1, True), (2, True)]


def test_a_number_that_shows_for_a_moment_makes_no_second_player():
    shown = list(game_for_one(400))
    hud.write(shown[80], "60", colours.WHITE, row=1, column=24)
    assert [game[0] for game in Watch(shown).games] == [1]


def test_each_players_late_level_is_counted_apart():
    """Levels 7 to 9 look alike, so only the count that was kept can tell the first player's."""
    estimator, games = Estimator(level=8), {1: Game(level=8), 2: Game(level=1)}
    for player in 1, 2, 1:
        game, has_played = games[player], False
        while not (has_played and game.observe().phase is Phase.READY):
            truth = game.observe()
            seen = replace(truth, level=min(truth.level, 7), player=player)
            estimator.update(seen)
            if estimator.in_play:
                has_played = True
                assert estimator.complete(seen).level == truth.level
            game.step()


def test_games_are_numbered_as_the_machine_counts_them():
    titles = ["Game 1", "Game 2, player 1", "Game 2, player 2", "Game 3"]
    assert (game_titles([1, 1, 2, 1]), game_titles([])) == (titles, [])


def test_the_real_game_for_two(shared):
    result, _ = run(shared / "dumps" / "two-players.mkv", "--planner", "none")
    games = [(game["player"], game["score"], game["deaths"]) for game in result["games"]]
    assert (games, result["warnings"]) == ([(1, 760, 2), (2, 560, 2)], [])
