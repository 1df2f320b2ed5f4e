"""Windows under Microsoft Windows. mss has made the process DPI aware: units are pixels."""

import ctypes
import sys
from ctypes import wintypes

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.windows.base import Desktop, Window

assert sys.platform == "win32"

# These are the Windows API's own constants, under its own names.
GWL_EXSTYLE = -20
WS_EX_TRANSPARENT = 0x20
WS_EX_NOACTIVATE = 0x08000000
PROCESS_QUERY_LIMITED_INFORMATION = 0x1000
DWMWA_CLOAKED = 14
"""Set for a window that counts as visible but is not drawn, as on another virtual desktop."""

EnumProc = ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.HWND, wintypes.LPARAM)


class Win32Desktop(Desktop):
    """The windows as user32 lists them, through ctypes. Moves and drawing are polled for."""

    def __init__(self) -> None:
        self._user32 = ctypes.WinDLL("user32")
        self._user32.GetForegroundWindow.restype = wintypes.HWND
        self._dwm = ctypes.WinDLL("dwmapi")
        self._kernel32 = ctypes.WinDLL("kernel32")
        self._kernel32.OpenProcess.restype = wintypes.HANDLE

    def windows(self) -> list[Window]:
        handles: list[wintypes.HWND] = []

        def collect(handle: int, _: int) -> bool:
            handles.append(wintypes.HWND(handle))
            return True

        self._user32.EnumWindows(EnumProc(collect), wintypes.LPARAM(0))
        return [self._describe(handle) for handle in handles if self._is_on_show(handle)]

    def _is_on_show(self, handle: wintypes.HWND) -> bool:
        """Whether a window is drawn. An overlay that clicks pass through does not count."""
        if not self._user32.IsWindowVisible(handle) or self._user32.IsIconic(handle):
            return False
        cloaked = wintypes.DWORD()
        self._dwm.DwmGetWindowAttribute(
            handle, DWMWA_CLOAKED, ctypes.byref(cloaked), ctypes.sizeof(cloaked)
        )
        see_through = self._user32.GetWindowLongW(handle, GWL_EXSTYLE) & WS_EX_TRANSPARENT
        return not cloaked.value and not see_through

    def _describe(self, handle: wintypes.HWND) -> Window:
        title, app = ctypes.create_unicode_buffer(256), ctypes.create_unicode_buffer(256)
        size, origin, pid = wintypes.RECT(), wintypes.POINT(), wintypes.DWORD()
        self._user32.GetWindowTextW(handle, title, len(title))
        self._user32.GetClassNameW(handle, app, len(app))
        self._user32.GetClientRect(handle, ctypes.byref(size))
        self._user32.ClientToScreen(handle, ctypes.byref(origin))
        self._user32.GetWindowThreadProcessId(handle, ctypes.byref(pid))
        box = Box(origin.x, origin.y, size.right, size.bottom)
        return Window(handle.value or 0, title.value, app.value, pid.value, box)

    def process_name(self, window: Window) -> str:
        process = wintypes.HANDLE(
            self._kernel32.OpenProcess(PROCESS_QUERY_LIMITED_INFORMATION, False, window.pid or 0)
        )
        if not process:
            return ""
        path = ctypes.create_unicode_buffer(1024)
        size = wintypes.DWORD(len(path))
        self._kernel32.QueryFullProcessImageNameW(process, 0, path, ctypes.byref(size))
        self._kernel32.CloseHandle(process)
        return path.value.rpartition("\\")[2]

    def exists(self, window: Window) -> bool:
        return bool(self._user32.IsWindow(wintypes.HWND(window.id)))

    def has_focus(self, window: Window) -> bool:
        return bool(self._user32.GetForegroundWindow() == window.id)

    def activate(self, window: Window) -> None:
        self._user32.SetForegroundWindow(wintypes.HWND(window.id))

    def refuse_focus(self, handle: int) -> None:
        window = wintypes.HWND(handle)
        style = self._user32.GetWindowLongW(window, GWL_EXSTYLE)
        self._user32.SetWindowLongW(window, GWL_EXSTYLE, style | WS_EX_NOACTIVATE)
