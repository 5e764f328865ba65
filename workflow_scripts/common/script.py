"""Every job's log, and turning a typed function into a command to run by hand."""

import argparse
import errno
import gc
import inspect
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import get_args, get_type_hints

from tvp_core.errors import InputError, NumericalError

DISK_FULL = "The disk is full. Make room, and run the same command again: finished jobs are kept."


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
        except KeyboardInterrupt:
            sys.exit(1)
        except Exception as error:
            if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
                tell(f"Error: {DISK_FULL}")
            else:
                tell(traceback.format_exc())
            sys.exit(1)
    gc.freeze()  # or Python spends a fifth of a short job taking its libraries apart


def tell(message: str) -> None:
    """Write to the log and to the terminal: nobody should need a log to learn of a fault."""
    for stream in {sys.stderr, sys.__stderr__}:
        with suppress(OSError):  # a full disk must not hide the message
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
            type=(get_args(annotations[name]) or [annotations[name]])[0],  # X of `X | None`
        )
    return parser
