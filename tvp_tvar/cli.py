"""The entry point of the `tvp-tvar` command."""

from tvp_tvar.command.main import main

__all__ = ["main"]
