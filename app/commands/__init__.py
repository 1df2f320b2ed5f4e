"""One module per command, holding a function of the same name.

The help imports them all, so each imports what is heavy inside its function.
"""
