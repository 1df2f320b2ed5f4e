"""The ways to grab: a `Screen` for each library."""
