"""Switches, states and tasks, on real data with a known answer and on steady data."""
