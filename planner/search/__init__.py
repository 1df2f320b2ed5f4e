"""`search`: a beam search on the exact model. docs/design/search.md describes it."""

from .arcade import Search

__all__ = ["Search"]
