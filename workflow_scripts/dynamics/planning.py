"""What the rules of the dynamics need to know before any job runs."""

from typing import Any

from tvp_tvar.dynamics import draws_per_chain

# Each target, with the keys of the config's group `dynamics` whose change reruns it.
SETTINGS_OF_TOPIC = {
    "paths": ("senders", "receivers", "level"),
    "loadings": ("level",),
    "forecast": ("forecast_steps", "level"),
    "responses": ("steps", "times", "order", "level"),
    "spillovers": ("horizon", "order", "level"),
}


def whole_draws(config: dict[str, Any]) -> dict[str, Any]:
    """Return the `Keep` of a replay that stores whole paths."""
    count = draws_per_chain(config["mcmc"]["chains"])
    return {"trace_points": 0, "parameter_draws": count, "whole_paths": True}
