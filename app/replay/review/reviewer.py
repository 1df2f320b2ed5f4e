"""The reviewer, which is shown each picture of a dump and makes a `Review` of each game in it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from mspacbot.advice.survival import Survival
from mspacbot.bot import Step
from mspacbot.capture import Picture
from mspacbot.editions import Edition
from mspacbot.model.events import EventKind
from mspacbot.model.protocol import Game
from mspacbot.rehearsal import REVIEW, load_compiled
from mspacbot.replay import story
from mspacbot.replay.story import Story, Told

from .better import Advisor
from .dangers import DangerWatch
from .findings import Mistake, MistakeKind, Review, Shot
from .habits import find_habits
from .prizes import PrizeWatch
from .recent import RecentPlay, nearest
from .verdict import Ledger

# The values below were chosen by judgement.
_LEAD_UP_SECONDS = 3.0
"""A mistake is shown and tried again from so long before it."""
_BEFORE_DECISION_SECONDS = 1.0
"""That is also at least so long before the decision that mattered."""
_AFTER_SECONDS = 0.7
"""Its clip runs on for so long after her path ends."""
_CLOSE_CALL_SHARE = 0.5
"""A close call costs its risk times this share of a life. She did get away, so it ranks below any
death, and below most points that were really lost."""

OnMistake = Callable[[Mistake, Sequence[Shot]], None]


@dataclass
class _Notes:
    """What is kept about one game while the dump is read."""

    game: story.Game
    dangers: DangerWatch
    prizes: PrizeWatch
    ledger: Ledger
    mistakes: list[Mistake] = field(default_factory=list)
    spare_lives: int | None = None
    """As the last picture of play showed them."""
    has_just_died: bool = False
    """Whether she has died, and has not been seen to play since."""
    is_lost: bool = False
    """Whether she has lost her last life."""


class Reviewer:
    """Reviews one dump.

    Args:
        edition: The one that the dump shows.
        story: The dump's story, which must be given each step before the reviewer is.
        on_mistake: This is called with each mistake as it is found, and the pictures for its clip.
    """

    def __init__(self, edition: Edition, story: Story, on_mistake: OnMistake | None = None) -> None:
        self._edition, self._story, self._on_mistake = edition, story, on_mistake
        load_compiled(edition, parts=[REVIEW])
        self._rules = edition.new_coach().rules
        self._recent = RecentPlay()
        self._advisor, self._survival = Advisor(edition, self._rules), Survival(self._rules)
        self._notes: dict[int, _Notes] = {}
        """For each game of the story, by its `id`."""
        self._unsettled: dict[int, _Notes] = {}
        """The same for each player's latest game, by the player's number."""

    def watch(
        self, step: Step, told: Sequence[Told], game: Game | None, picture: Picture | None
    ) -> None:
        """Take in a picture.

        Args:
            step: The Bot's answer to it.
            told: What the story made of that step's events.
            game: The model's state behind the picture, if it is of play.
            picture: The game's screen in it, at `Edition.size`. Without it, clips are empty.
        """
        recent, current = self._recent, self._story.current
        is_of_game = current is not None and step.state.phase is not None
        wants_picture = is_of_game and self._on_mistake is not None
        if step.state.after_cut:
            recent.forget()
        recent.add(step, self._story.seconds, game, picture if wants_picture else None)
        self._note_events(told)
        if current is not None:
            notes, level = self._notes_of(current), current.levels[-1]
            moment = recent.moments[-1] if game else None
            if moment:
                notes.ledger.watch(moment, level)
            if moment and moment.game.in_play:
                notes.spare_lives = step.state.spare_lives
                notes.has_just_died = notes.is_lost = False
            notes.prizes.watch(step.state, moment, level)
            self._add(notes, notes.dangers.watch(step.state, moment))
        for notes in self._unsettled.values():
            self._add(notes, notes.prizes.settle())

    def finish(self, told: Sequence[Told]) -> list[Review]:
        """Take in the events that the dump's end settles, and review each game of the story."""
        self._note_events(told)
        for notes in self._unsettled.values():
            self._add(notes, notes.prizes.settle(is_end=True))
        return [self._review(self._notes_of(game)) for game in self._story.games]

    def _notes_of(self, game: story.Game) -> _Notes:
        if id(game) not in self._notes:
            if earlier := self._unsettled.get(game.player):
                self._add(earlier, earlier.prizes.settle(is_end=True))
            shared = self._edition, self._rules, self._recent, self._advisor
            self._notes[id(game)] = self._unsettled[game.player] = _Notes(
                game=game,
                dangers=DangerWatch(*shared, self._survival),
                prizes=PrizeWatch(*shared),
                ledger=Ledger(self._rules),
            )
        return self._notes[id(game)]

    def _note_events(self, events: Sequence[Told]) -> None:
        for told in events:
            notes = self._notes_of(told.game)
            notes.prizes.note(told)
            if told.event.kind is EventKind.DIED:
                notes.has_just_died, notes.is_lost = True, notes.spare_lives == 0
                self._add(notes, [notes.dangers.death(told.time, told.level.number)])
            elif told.event.kind is EventKind.GAME_ENDED and notes.has_just_died:
                notes.is_lost = True  # This tells it where the dump does not show the lives.

    def _add(self, notes: _Notes, mistakes: Iterable[Mistake]) -> None:
        """Keep some mistakes, with what it takes to see them and to try them again."""
        for mistake in mistakes:
            decision = mistake.path[0].time if mistake.path else mistake.time
            start = min(mistake.time - _LEAD_UP_SECONDS, decision - _BEFORE_DECISION_SECONDS)
            if play := self._recent.play_until(decision):
                lead_up = nearest(play, start)
                mistake.lead_up, mistake.lead_up_time = lead_up.game, lead_up.time
                start = max(start, play[0].time)
            notes.mistakes.append(mistake)
            if self._on_mistake:
                end = max(mistake.time, mistake.path[-1].time if mistake.path else 0.0)
                self._on_mistake(mistake, self._recent.shots(start, end + _AFTER_SECONDS))

    def _review(self, notes: _Notes) -> Review:
        game, mistakes, verdict = notes.game, notes.mistakes, None
        if game.score is None:
            # What she ate is told by the score, so nothing can be said of that.
            of_life = MistakeKind.DEATH, MistakeKind.CLOSE_CALL
            mistakes = [mistake for mistake in mistakes if mistake.kind in of_life]
        else:
            open_points = notes.prizes.ghost_points_open
            verdict = notes.ledger.verdict(game.score, mistakes, notes.is_lost, open_points)
        life = notes.ledger.worth_of_life(game.deaths, notes.is_lost)
        for mistake in mistakes:
            if mistake.kind is MistakeKind.DEATH:
                mistake.cost = life
            elif mistake.kind is MistakeKind.CLOSE_CALL:
                mistake.cost = int(round(life * _CLOSE_CALL_SHARE * mistake.risk, -1))
        mistakes = sorted(mistakes, key=lambda mistake: (-mistake.cost, mistake.time))
        return Review(verdict, find_habits(mistakes), sorted(notes.dangers.curve), mistakes)
