"""The jobs that show what follows from the paper's selected model, and that compare lags."""
