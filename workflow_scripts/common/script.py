"""Turning a typed function into the command that a rule runs."""

import argparse
import gc
import inspect
import json
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from tvp_core.errors import InputError, NumericalError


def run(main: Callable[..., object]) -> None:
    """Call `main` with one `--flag` for each argument, and send what it prints to `--log`."""
    arguments = vars(_parser(main).parse_args())
    with logged(arguments.pop("log")):
        main(**arguments)


@contextmanager
def logged(log: Path | None) -> Iterator[None]:
    """Send what the block prints to `log`, and end the process on an error, with its message."""
    with ExitStack() as stack:
        if log:
            log.parent.mkdir(parents=True, exist_ok=True)
            stream = stack.enter_context(log.open("w", encoding="utf-8", buffering=1))
            stack.enter_context(redirect_stdout(stream))
            stack.enter_context(redirect_stderr(stream))
        try:
            yield
        except (InputError, NumericalError) as error:
            tell(f"Error: {error}")
            sys.exit(1)
        except Exception:
            tell(traceback.format_exc())
            sys.exit(1)
    gc.freeze()  # or Python spends a fifth of a short job taking its libraries apart


def tell(message: str) -> None:
    """Write to the log and to the terminal: nobody should need a log to learn of a fault."""
    for stream in {sys.stderr, sys.__stderr__}:
        print(message, file=stream)


def _parser(main: Callable[..., object]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=main.__doc__, allow_abbrev=False)
    parser.add_argument("--log", type=Path)
    annotations = get_type_hints(main)
    for name, parameter in inspect.signature(main).parameters.items():
        parser.add_argument(
            f"--{name.replace('_', '-')}",
            required=parameter.default is parameter.empty,
            default=parameter.default,
            **_reading(annotations[name]),
        )
    return parser


def _reading(annotation: Any) -> dict[str, Any]:
    """How argparse is to read a value: lists of scalars word by word, other containers as JSON."""
    if isinstance(annotation, UnionType):
        annotation = next(kind for kind in get_args(annotation) if kind is not NoneType)
    scalars = (Path, str, int, float)
    if annotation in scalars:
        return {"type": annotation}
    if annotation is bool:
        return {"type": lambda text: bool(json.loads(text.lower()))}
    if get_origin(annotation) is list and get_args(annotation)[0] in scalars:
        return {"type": get_args(annotation)[0], "nargs": "*"}
    return {"type": json.loads}
