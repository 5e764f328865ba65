"""The key of the compiled sampler's cache. It loads no Numba, so that planning stays quick."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def kernel_digest() -> str:
    """Return a digest of the kernels' exact text, since Numba's cache is indexed by line number."""
    files = sorted((Path(__file__).parent / "kernels").glob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]
