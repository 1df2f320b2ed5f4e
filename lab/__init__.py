"""Measuring: vision accuracy, model validation, tournaments, tuning and reports."""
