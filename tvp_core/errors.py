"""The two ways a call can fail."""


class InputError(ValueError):
    """Data or settings that cannot be used. The message names the place and the cause."""


class NumericalError(ArithmeticError):
    """A computation broke down, so there is no result to report."""
