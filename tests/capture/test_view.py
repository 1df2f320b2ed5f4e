"""The view of a window, on a desktop that reports no move."""

from types import SimpleNamespace

from mspacbot.capture.live import view as view_module
from mspacbot.capture.live.box import Box
from mspacbot.capture.live.windows import Window


def test_an_obstacle_goes_even_if_the_move_that_ended_it_was_not_reported(monkeypatch):
    monkeypatch.setattr(view_module, "Grabber", lambda: SimpleNamespace(aim=lambda _: None))
    monkeypatch.setattr(view_module, "PATIENCE_SECONDS", 0.0)
    bounds = Box(0, 0, 1024, 768)
    screen = SimpleNamespace(bounds=bounds, by_window=False, within_reach=bounds.overlap)
    windows = [Window(1, "game", "app", None, bounds.moved(0, 500))]
    desktop = SimpleNamespace(windows=lambda: windows, rearranged=lambda: False)
    view = view_module.WindowView(screen, desktop, windows[0])
    assert view.obstacle == "is partly off the screen"
    windows[0] = Window(1, "game", "app", None, bounds)
    view.refresh()
    assert view.obstacle is None
