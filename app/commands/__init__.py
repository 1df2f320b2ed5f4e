"""One module per command, holding a function of the same name.

Typer makes the function's docstring and its parameters' `help` into the text of `--help`. As that
imports every module here, each imports whatever is slow to load inside its function.
"""
