"""The page that `replay --report` writes from the findings of a review. Start at `report.py`."""
