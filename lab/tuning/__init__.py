"""Searching for a planner's best parameters."""
