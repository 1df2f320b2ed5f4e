"""How rough the machine has proved to be, judged by the frames for which no move was asked."""

_MEMORY = 7200  # frames
_LEAST_STALL, _LONGEST_STALL = 2, 30  # frames; a longer gap is a pause in play
_ROUGH = 0.004  # the share of frames lost to stalls at which she is as wary as can be


class Roughness:
    def __init__(self) -> None:
        self._lost = self._squares = 0.0  # sums over the stalls' lengths, fading with time

    def note(self, gap: int) -> None:
        """Count the frames from one move to the next."""
        if not 0 < gap <= _LONGEST_STALL:
            return
        lost = gap - 1 if gap > _LEAST_STALL else 0
        kept = 1 - gap / _MEMORY
        self._lost, self._squares = self._lost * kept + lost, self._squares * kept + lost**2

    @property
    def wariness(self) -> float:
        """From 0, on a machine that never stalls, to 1."""
        return min(self._lost / (_ROUGH * _MEMORY), 1.0) if self._lost >= 1 else 0.0

    @property
    def stall_frames(self) -> int:
        """By how much a stall may delay a key: the length of the one that a lost frame is in."""
        return round(self._squares / self._lost) + 1 if self.wariness else 0
