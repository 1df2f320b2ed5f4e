"""The game: mazes, rules, ghost laws, the forward model and the state estimator."""
