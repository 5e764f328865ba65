"""Paths, loadings, responses, spillovers and forecasts, against known answers and plain VARs."""
