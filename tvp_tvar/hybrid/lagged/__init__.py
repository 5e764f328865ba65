"""The lagged network: its model, sampler and test of change."""
