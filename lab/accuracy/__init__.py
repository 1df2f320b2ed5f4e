"""Vision against labels."""
