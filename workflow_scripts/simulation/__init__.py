"""The Monte Carlo study on synthetic data."""
