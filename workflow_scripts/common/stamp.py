"""What every figure and table says about its origin."""

from dataclasses import dataclass

# The command runs a user's own tables at this preset, so naming it would tell a reader nothing.
_USUAL_PRESET = "laptop"


@dataclass(frozen=True)
class Stamp:
    preset: str
    synthetic: bool = False
    warning: str = ""
    names_preset: bool = True  # which decides nothing in the hybrid analysis

    @classmethod
    def of_hybrid(cls, preset: str, synthetic: bool = False, warning: str = "") -> "Stamp":
        return cls(preset, synthetic, warning, names_preset=False)

    @property
    def origin(self) -> str:
        named = self.names_preset and self.preset != _USUAL_PRESET
        preset = f"Preset: {self.preset}." if named else ""
        return f"{preset} Synthetic data.".strip() if self.synthetic else preset

    @property
    def caution(self) -> str:
        return f"Warning: {self.warning}" if self.warning else ""
