"""`replay --report`: one page about a dump, for the person who played the game in it.

This puts the sections in order, and keeps the page within its size. It is one file: its stills and
clips are in it, and so are `page.css` and `page.js`. The script only plays the clips and filters
the mistakes, so everything else shows without it.
"""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import resources
from pathlib import Path

from mspacbot.editions import Edition
from mspacbot.formats.pages import element, page
from mspacbot.outputs import Output, check_writable, write_output
from mspacbot.replay.page.charts import charts_section
from mspacbot.replay.page.contents import Contents, clock, counted
from mspacbot.replay.page.footage import WORST_KEPT_WHOLE, Footage, Thinning, footage_of, make_fit
from mspacbot.replay.page.mistakes import mistakes_section
from mspacbot.replay.page.summaries import habits_section, levels_section, verdict_section
from mspacbot.replay.review.findings import Mistake, Review, Shot
from mspacbot.replay.story import Story
from mspacbot.terminal import printable

MOST_BYTES = 19_800_000
"""No page is larger, however long the dump, so that it can be sent where 20 MB is the limit."""
_SPARE_BYTES = 2000
"""This is kept free for the notes on what was thinned."""
_BASE64_GROWTH = 4 / 3

_METHOD = (
    "Perfect play eats every pill, every fruit, and all the ghosts on each power pill, in the "
    "levels that she reached. Points from before the dump began count as they are.",
    "A death costs what one of that game's lives was worth, and a close call a part of that. So "
    "the costs rank the mistakes, but do not add up to the verdict.",
    "The danger and the better paths come from the bot's model of the game, which is started from "
    "what the pictures show. Where they are misread, so is the advice.",
    "Each path is drawn to the right of its corridor's middle, so that both can be seen. It begins "
    "at a dot, which is the decision that mattered. While a clip plays, a green disc shows where "
    "the better path would have her.",
    "A long or noisy clip has fewer pictures than the dump, and its colours are rounded.",
)


class Report:
    """Takes in the pictures of each mistake, and writes the page at the end."""

    def __init__(self, path: Path, edition: Edition) -> None:
        """Raise `OutputError` now, and not after the work, if the page could not be written."""
        check_writable(path)
        self._path, self._edition = path, edition
        self._footage: dict[Mistake, Footage] = {}

    def add_clip(self, mistake: Mistake, shots: Sequence[Shot]) -> None:
        """Pack a mistake's pictures, which are in the order of time. None of them is kept."""
        if shots:
            self._footage[mistake] = footage_of(mistake, shots, self._edition)

    def write(
        self,
        source: Path,
        story: Story,
        reviews: Sequence[Review],
        notes: Sequence[str],
        whole: bool = True,
    ) -> Output:
        """Write the page.

        Args:
            source: The dump. The page may be shared, so it gives its name and not its folder.
            story: The dump's games.
            reviews: What was found in each of those games.
            notes: Plain sentences for the foot of the page, such as the replay's warnings.
            whole: False if the replay was cut short. The page then replaces no old file.
        """
        contents = Contents(story, reviews)
        shown = (ranked.mistake for ranked in contents.mistakes)
        footage = {mistake: self._footage[mistake] for mistake in shown if mistake in self._footage}
        name = printable(Path(os.path.abspath(source)).name)
        notes = [_without_folder(note, source) for note in notes]

        def render(thinning: Thinning) -> bytes:
            all_notes = [*notes, *_left_out(contents, thinning)]
            parts = [
                _introduction(story, self._edition, whole),
                *self._sections(contents, footage, name, all_notes),
            ]
            text = page(f"Ms. Pac-Man: {name}", parts, _resource("page.css"), _resource("page.js"))
            return text.encode(errors="replace")

        data = render(Thinning())
        if (excess := len(data) - MOST_BYTES) > 0:
            size = sum(each.clip.size for each in footage.values())
            data = render(make_fit(footage, int(size - (excess + _SPARE_BYTES) / _BASE64_GROWTH)))
        return write_output(self._path, data, whole)

    def _sections(
        self,
        contents: Contents,
        footage: Mapping[Mistake, Footage],
        name: str,
        notes: Sequence[str],
    ) -> Iterator[str]:
        """The menu, and then each section. Its word in the menu is also its anchor."""
        sections: list[tuple[str, str, Iterable[str]]] = []
        if contents.games:
            mistakes = mistakes_section(contents, footage, self._edition, name)
            sections = [
                ("verdict", "The verdict", verdict_section(contents)),
                ("habits", "The habits that cost most", habits_section(contents)),
                ("danger", "Danger over the game", charts_section(contents)),
                ("mistakes", "The mistakes, worst first", mistakes),
                ("levels", "The levels", levels_section(contents)),
            ]
            notes = [*notes, *self._method()]
        if notes:
            items = "".join(element("li", note) for note in notes)
            sections.append(("notes", "Notes", [f"<ul>{items}</ul>"]))
        if contents.games:
            links = (element("a", word.title(), href=f"#{word}") for word, _, _ in sections)
            yield f'<nav aria-label="Sections">{"".join(links)}</nav>'
        yield "<main>"
        for word, heading, parts in sections:
            yield f'<section id="{word}">{element("h2", heading)}'
            yield from parts
            yield "</section>"
        yield "</main>"

    def _method(self) -> Iterator[str]:
        yield from _METHOD
        if self._edition.flickers:
            yield "Where the console's flicker hides a ghost, it is copied in from another picture."
        if self._edition.console.runs_model:
            yield "If the replay needed --every or --region, then the retry command needs the same."


def _introduction(story: Story, edition: Edition, whole: bool) -> str:
    words = f"{clock(story.seconds)} of the {edition.name} edition."
    if not story.games:
        words += " It holds no play."
    if not whole:
        words += " The replay was cut short, as the notes at the foot tell."
    return element("p", words, class_="aside")


def _left_out(contents: Contents, thinning: Thinning) -> Iterator[str]:
    """Notes on all that the page does not have at its best."""
    if contents.mistakes_found > len(contents.mistakes):
        yield (
            f"Only the worst {len(contents.mistakes):,} of the {contents.mistakes_found:,} "
            "mistakes are shown."
        )
    if thinning.thinned:
        yield (
            f"To keep this page within 20 MB, {counted(thinning.thinned, 'clip')} had to be "
            f"thinned, to fewer pictures and colours. Those of the worst {WORST_KEPT_WHOLE} "
            "mistakes were not."
        )
    if thinning.still_only:
        yield f"There was room for only the still of {counted(thinning.still_only, 'clip')}."
    if thinning.left_out:
        yield f"There was no room for any picture of {counted(thinning.left_out, 'mistake')}."


def _without_folder(note: str, source: Path) -> str:
    """The note with the dump's bare name wherever it had a path to it."""
    absolute = Path(os.path.abspath(source))
    for path in sorted({source, absolute, source.resolve()}, key=lambda each: -len(str(each))):
        if len(path.parts) > 1:
            note = note.replace(str(path), absolute.name)
    return printable(note)


def _resource(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text(encoding="utf-8")
