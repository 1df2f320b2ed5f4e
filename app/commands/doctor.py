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
    lines = [f"{'ok' if c.ok else 'FAILED':<7}{c.name:<9}{c.detail}" for c in checks]
    path = None
    if examiner.picture is not None:
        path = unused_name("mspacbot-doctor", ".png")
        save_picture(examiner.picture, path)
        lines.append(f"Saved {examiner.picture_shows} in {path}. Look at it before you share it.")
    ok = all(check.ok for check in checks)
    result: dict[str, object] = {
        "ok": ok,
        "checks": [asdict(c) for c in checks],
        "picture": path and str(path),
    }
    result["model_agreement"] = examiner.model_agreement
    report(result, "\n".join(lines), as_json)
    raise typer.Exit(0 if ok else 1)
