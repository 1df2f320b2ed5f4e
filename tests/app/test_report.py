"""The page of `replay --report`, read as text. `test_report_in_chromium.py` tries it in use."""

import re
import shlex
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from made_up_reviews import death, write_page

from mspacbot.capture import CaptureError
from mspacbot.editions import DEFAULT, EDITIONS
from mspacbot.model.observation import Ghost, Observation, Pac, Phase
from mspacbot.replay.page import clips, contents, footage, paths, report
from mspacbot.replay.page.report import Report
from mspacbot.replay.review.findings import Habit, Review, Shot, Waypoint
from mspacbot.replay.story import Game, Level, Story

DUMP = Path("game.mkv")


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.text = " ".join(" ".join(self.texts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.tags and self.tags[-1][0] not in ("style", "script"):
            self.texts.append(data)

    def all(self, tag):
        return [attributes for name, attributes in self.tags if name == tag]

    def links_to_nowhere(self):
        anchors = {f"#{attributes.get('id')}" for _, attributes in self.tags}
        return {link["href"] for link in self.all("a")} - anchors


def short_clip():
    return death()[1][-8:]


def noisy(shots, deviation):
    noise = np.random.default_rng(0).normal(0, deviation, (len(shots), *shots[0].picture.shape))
    pictures = np.clip([shot.picture for shot in shots] + noise, 0, 255).astype(np.uint8)
    return [shot._replace(picture=each) for shot, each in zip(shots, pictures, strict=True)]


def page_of(tmp_path, games, reviews, whole=True):
    story = Story(DEFAULT.frames_per_second)
    story.games = games
    Report(tmp_path / "a.html", DEFAULT).write(DUMP, story, reviews, ["A warning."], whole)
    return Page(tmp_path / "a.html")


def test_the_verdict_comes_first_and_the_notes_last(tmp_path):
    page = Page(write_page(tmp_path / "a.html", DUMP, [[10, 30, 20]], notes=["It is slow."]))
    sections = [section["id"] for section in page.all("section")]
    assert sections == ["verdict", "habits", "danger", "mistakes", "levels", "notes"]
    assert "She scored 4,000 of the 16,000 points" in page.text
    assert "She lost 8,700 to ghosts left uneaten, 3,000 to deaths and 300 to" in page.text
    assert page.text.index("It is slow.") > page.text.index("The levels")
    assert "thinned" not in page.text and not page.links_to_nowhere()


def test_mistakes_are_ranked_over_all_games_as_retry_counts_them(tmp_path):
    costs = [[50, 300], [], [300, 900], [70]]
    page = Page(write_page(tmp_path / "a.html", DUMP, costs, shots=short_clip()))
    assert [card["data-game"] for card in page.all("article")] == list("31341")
    assert re.findall(r"mspacbot retry game.mkv (\d)", page.text) == list("12345")
    assert "In 4 games she scored 16,000 of the 64,000" in page.text
    assert page.text.count("Turning too late") == 1 and not page.links_to_nowhere()


@pytest.mark.parametrize("name", ['<b>&amp;é" onload="x.mkv', "it's $(a) `b`; c.mkv", "-rf.mkv"])
def test_a_name_stays_text_and_its_folder_is_not_told(tmp_path, name):
    source = tmp_path / "secret" / name
    notes = [f"{source} is <b>truncated</b>."]
    page = Page(write_page(tmp_path / "a.html", source, [[10]], shots=short_clip(), notes=notes))
    assert f"Ms. Pac-Man: {name}" in page.texts and f"{name} is <b>truncated</b>." in page.texts
    assert "secret" not in page.text
    (command,) = (text for text in page.texts if text.startswith("mspacbot retry"))
    _, _, word, rank = shlex.split(command)
    assert (Path(word), rank) == (Path(name), "1") and not word.startswith("-")


def test_a_name_with_control_characters_or_stray_bytes_is_written(tmp_path):
    page = Page(write_page(tmp_path / "a.html", Path("a\u202e\n\udcff.mkv"), [[]]))
    assert r"Ms. Pac-Man: a\u202e\n?.mkv" in page.texts


def test_the_players_of_a_game_for_two_are_named(tmp_path):
    games = [Game([Level(0, 9)], player=player) for player in (1, 1, 2)]
    page = page_of(tmp_path, games, [Review(), Review(), Review()])
    names = {text for text in page.texts if text.startswith("Game ")}
    assert names == {"Game 1", "Game 2, player 1", "Game 2, player 2"}


def test_a_page_says_what_it_lacks(tmp_path):
    assert "It holds no play." in page_of(tmp_path, [], []).text
    bare = replace(death()[0], path=(), better=None, lead_up=None, level=None)
    review = Review(None, [Habit("<i>", "<i>", "<i>", [bare])], [], [bare])
    (tmp_path / "a.html").unlink()
    page = page_of(tmp_path, [Game([Level(0, 0)])], [review], whole=False)
    for words in "score cannot be read", "no picture of this", "cut short", "A warning.":
        assert words in page.text
    assert "mspacbot retry" not in page.text and page.texts.count("<i>") == 3


def test_one_picture_or_a_clock_that_stands_still_makes_a_page(tmp_path):
    last = short_clip()[-1]
    for shots, canvases in ([last], 0), ([last] * 3, 1):
        page = Page(write_page(tmp_path / "a.html", DUMP, [[10]], shots=shots))
        assert (len(page.all("img")), len(page.all("canvas"))) == (1, canvases)


def test_a_report_that_cannot_be_written_is_refused_before_the_work(tmp_path):
    (tmp_path / "file").touch()
    for path, message in (tmp_path, "is a folder"), (tmp_path / "file" / "a.html", "Cannot write"):
        with pytest.raises(CaptureError, match=message):
            Report(path, DEFAULT)


@pytest.mark.parametrize(
    ("most_bytes", "deviation", "words"),
    [
        (150_000, 8, "had to be thinned"),
        (200_000, 40, "only the still"),
        (55_000, 8, "any picture"),
    ],
)
def test_a_page_keeps_to_its_size_and_says_how(tmp_path, monkeypatch, most_bytes, deviation, words):
    monkeypatch.setattr(report, "MOST_BYTES", most_bytes)
    monkeypatch.setattr(footage, "WORST_KEPT_WHOLE", 1)
    shots = noisy(death()[1][::10], deviation)
    page = Page(write_page(tmp_path / "a.html", DUMP, [range(10)], shots=shots))
    assert (tmp_path / "a.html").stat().st_size <= most_bytes and words in page.text
    assert len(page.all("article")) == 10
    if words == "had to be thinned":
        worst, *lesser = (int(slider["max"]) for slider in page.all("input"))
        assert len(lesser) == 9 and worst > max(lesser)


def test_no_link_leads_to_a_mistake_that_is_left_out(tmp_path, monkeypatch):
    monkeypatch.setattr(contents, "MOST_MISTAKES", 2)
    page = Page(write_page(tmp_path / "a.html", DUMP, [range(6)], shots=short_clip()))
    assert "Only the worst 2 of the 6" in page.text and not page.links_to_nowhere()


@pytest.mark.parametrize("deviation", [0, 6])
def test_a_clip_keeps_its_look_in_few_bytes(deviation):
    clean = death()[1][-30:]
    shots = noisy(clean, deviation)
    pictures = [shot.picture for shot in shots]
    clip = clips.pack(pictures[-1], pictures, [shot.time for shot in shots], 10**6)
    _, unpacked = clips.unpack(clip)
    errors = np.abs(np.array(unpacked, np.int16) - [shot.picture for shot in clean]).max(axis=3)
    assert (errors > 60).mean() < 1e-4 and errors.mean() <= 2 * deviation + 0.01
    assert clip.size < (15_000 if deviation else 7000)
    thinned = clips.thinned(clip, clip.size - 1000)
    assert thinned.size <= clip.size - 1000 and thinned.times[-1] == clip.times[-1]


def test_the_still_has_a_catcher_that_flicker_hides():
    atari, shots = EDITIONS["atari"], []
    for number in range(10):
        picture, x = np.full((210, 160, 3), (136, 28, 0), np.uint8), 60 + number
        if is_seen := number < 2:
            picture[96:105, x - 3 : x + 3] = 72, 72, 200
        ghosts = Ghost(x, 100, seen=is_seen), None, None, None
        state = Observation(Phase.PLAYING, pac=Pac(77, 100), ghosts=ghosts)
        shots.append(Shot(number / 30, picture, state))
    made = footage.footage_of(replace(death()[0], time=0.3, ghost="blinky"), shots, atari)
    still, pictures = clips.unpack(made.clip)
    assert made.subject == ("Blinky", (69, 100))
    assert np.flatnonzero(still[100, :, 2] == 200).tolist() == list(range(66, 72))
    assert all((picture[..., 2] == 200).sum() == 9 * 6 for picture in pictures)


def drawn(real, better=()):
    """For each class of SVG path, its pieces as arrays of points. Paths are given by their x."""

    def waypoints(xs):
        return [Waypoint(number / 60, x, 100) for number, x in enumerate(xs)]

    mistake, bare = death()[0], footage.Footage(None, 0, 0, None, None, approach=())
    line = replace(mistake.better, path=waypoints(better))
    mistake = replace(mistake, path=waypoints(real), better=line)
    svg = paths.drawing(mistake, bare, DEFAULT)
    return {
        name: [np.array(piece.rstrip("z").split(), float).reshape(-1, 2) for piece in d.split("M")]
        for name, d in re.findall(r'<path class="([^"]+)" d="M([^"]+)"', svg)
        if name.startswith(("real", "better"))
    }


def test_paths_that_overlap_or_double_back_each_have_a_lane():
    there_and_back = [*range(40, 140), *range(140, 40, -1)]
    lines = drawn(there_and_back, there_and_back)
    (real,), (better,) = lines["real line"], lines["better line"]
    lanes = sorted({*real[:, 1], *better[:, 1]})
    assert len(lanes) == 4 and min(np.diff(lanes)) >= 3 and real[:, 0].max() >= 138
    # An arrowhead's first corner is its tip. Going right she keeps below the middle.
    assert len(heads := lines["real head"] + lines["better head"]) >= 4
    assert all((tip[0] > base[0]) == (tip[1] > 100) for tip, base, _ in heads)


def test_a_path_is_broken_at_a_tunnel_and_none_is_drawn_for_standing_still():
    left, right = drawn([*range(40, -16, -1), *range(239, 180, -1)])["real line"]
    assert left[:, 0].max() < 45 and right[:, 0].min() > 175
    assert drawn([50, 51, 50, 50]) == {}


def test_any_path_is_drawn_near_where_it_went():
    random = np.random.default_rng(0)
    for _ in range(60):
        xs = 100 + random.integers(-9, 10, random.integers(0, 30)).cumsum()
        for pieces in drawn(xs.tolist(), xs[::-1].tolist()).values():
            x, y = np.vstack(pieces).T
            assert xs.min() - 10 < x.min() and x.max() < xs.max() + 10 and abs(y - 100).max() < 12


def test_times_read_as_in_a_video_player():
    clock = contents.clock
    assert [clock(5), clock(59.96, 1), clock(3725.4)] == ["0:05", "1:00.0", "1:02:05"]
