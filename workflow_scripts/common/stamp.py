"""What every figure and table says about its origin."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stamp:
    preset: str
    synthetic: bool = False
    warning: str = ""

    @property
    def origin(self) -> str:
        return f"Preset: {self.preset}." + (" Synthetic data." if self.synthetic else "")

    @property
    def caution(self) -> str:
        return f"Warning: {self.warning}" if self.warning else ""
