"""Publishing a run, and scoring what is published against the paper."""
