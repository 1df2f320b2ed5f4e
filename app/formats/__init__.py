"""The text files that users keep: states, labels and parameters."""
