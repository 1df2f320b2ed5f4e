"""The Bot's steps for observations that a test makes up, with no picture behind them."""

from mspacbot.bot import Step
from mspacbot.editions import DEFAULT
from mspacbot.model.estimator.chronicle.games import Chronicle
from mspacbot.replay.story import Story


class Stepper:
    """Answers observations with their events, as a Bot answers pictures."""

    def __init__(self, edition=DEFAULT):
        self._chronicle, self._seen = Chronicle(edition), None

    def step(self, seen, frames=1, move=None, broken=False):
        self._seen, events = seen, self._chronicle.update(seen, frames, broken)
        return Step(move, seen, frames, tuple(events), self._chronicle.progress)

    def finish(self):
        events = self._chronicle.finish()
        return Step(None, self._seen, 0, tuple(events), self._chronicle.progress)


class Storyteller(Story):
    """A story of the arcade game that is told straight from observations."""

    def __init__(self):
        super().__init__(DEFAULT.frames_per_second)
        self._stepper = Stepper()

    def watch(self, seen, time):
        frames = round(time * DEFAULT.frames_per_second) - self._frame
        return self.update(self._stepper.step(seen, frames), time)

    def finish(self):
        return self.update(self._stepper.finish(), self.seconds)
