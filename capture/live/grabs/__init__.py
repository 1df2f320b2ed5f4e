"""The ways to grab: `base.Screen`, and a kind of it for each library."""
