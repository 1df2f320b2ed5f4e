"""The ways to copy pixels from the screen: `base.Screen`, and a subclass for each library.

`with_mss.py` serves most desktops, `with_dxcam.py` is faster on Windows, and `with_xlib.py` (with
`xshm.py`) is faster on X11, where it also covers the displays that mss cannot grab. `../screen.py`
chooses among them.
"""
