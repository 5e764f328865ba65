"""Tests across subjects, on the results of the hybrid analysis."""
