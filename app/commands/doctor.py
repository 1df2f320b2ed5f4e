"""`mspacbot doctor`: check that this desktop can be played on."""

from dataclasses import asdict

import typer

from mspacbot.commands.common import (
    EditionOption,
    JsonOption,
    KeysOption,
    RegionOption,
    WindowOption,
    report,
    unused_name,
)
from mspacbot.errors import Failures
from mspacbot.live.stop_signals import INTERRUPTED


def doctor(
    window: WindowOption = None,
    region: RegionOption = None,
    keys: KeysOption = None,
    edition: EditionOption = None,
    as_json: JsonOption = False,
) -> None:
    """Check the display, capture, keys, delay and rules. It plays an open game for a while."""
    from mspacbot.live.doctor import Doctor, save_picture
    from mspacbot.live.options import Options

    examiner = Doctor(Options(window=window, region=region, keys=keys, edition=edition))
    checks = list(examiner.checks())
    lines = [f"{'ok' if each.ok else 'FAILED':<7}{each.name:<9}{each.detail}" for each in checks]
    path, failures = None, Failures()
    if examiner.picture is not None:
        with failures.held_back():
            path = save_picture(examiner.picture, unused_name("mspacbot-doctor", ".png"))
            shows = examiner.picture_shows
            lines.append(f"Saved {shows} in {path}. Look at it before you share it.")
    ok = all(check.ok for check in checks)
    result = {
        "ok": ok,
        "checks": [asdict(check) for check in checks],
        "picture": str(path) if path else None,
        "model_agreement": examiner.model_agreement,
    }
    report(result, "\n".join(lines), as_json)
    failures.raise_all()
    if examiner.was_interrupted:
        raise typer.Exit(INTERRUPTED)
    raise typer.Exit(0 if ok else 1)
