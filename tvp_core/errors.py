"""The two ways a call can fail."""


class InputError(ValueError):
    """Unusable data or settings, such as a constant series. The message gives place and cause."""


class NumericalError(ArithmeticError):
    """A chain or a forecast broke down, usually on series far from unit size."""
