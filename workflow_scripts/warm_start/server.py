"""Imports each script when a job first asks for it, and forks to run it."""

import atexit
import gc
import marshal
import os
import runpy
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path

# What these modules load only when called, and so would load again in every job.
_LOADED_LATER = {
    "tvp_tvar.shared.diagnostics": "arviz_stats.base",
    "tvp_tvar.shared.storage": "netCDF4",
    "workflow_scripts.common.figures": "matplotlib.backends.backend_pdf",
    "workflow_scripts.fitting.run_chain": "tvp_core.fitting",
}


def start(root: Path) -> None:
    """Serve the jobs that this process starts, until it ends, however it ends."""
    # On macOS, a fork is not safe once the system's libraries are loaded.
    if sys.platform != "linux" or os.environ.get("TVP_NO_SERVER"):
        return
    with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        folder = tempfile.mkdtemp(prefix="tvp-")  # which no other user can enter
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        listener.bind(f"{folder}/socket")
        listener.listen(socket.SOMAXCONN)
        threads = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
        path = os.pathsep.join(filter(None, [str(root), os.environ.get("PYTHONPATH")]))
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env=os.environ | threads | {"PYTHONPATH": path},
        )
        atexit.register(server.communicate)
        os.environ["TVP_SERVER"] = listener.getsockname()


def _serve(listener: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    while sys.stdin not in select.select([sys.stdin, listener], [], [])[0]:
        with suppress(EOFError), listener.accept()[0] as client, client.makefile("rb") as request:
            streams = socket.recv_fds(client, 1, 3)[1]
            arguments, folder, environment = marshal.load(request)
            is_call = arguments[0] == "workflow_scripts.call"
            _load(f"workflow_scripts.{arguments[1]}" if is_call else arguments[0])
            if not os.fork():
                listener.close()
                for number, stream in enumerate(streams):
                    os.dup2(stream, number)
                os.chdir(folder)
                os.environ.update(environment)
                _run(client, arguments)
            for stream in streams:
                os.close(stream)
        with suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
    with suppress(ChildProcessError):
        while True:
            os.wait()


@cache
def _load(script: str) -> None:
    # Whatever fails here fails again in the job, which reports it.
    with suppress(Exception):
        import_module(script)
        for module in _LOADED_LATER.keys() & sys.modules.keys():
            import_module(_LOADED_LATER[module])
        if "tvp_tvar.shared.storage" in sys.modules:
            import_module("xarray.backends").list_engines()  # which searches all installed packages
        if "tvp_core.fitting" in sys.modules:
            import_module("tvp_core.warm_up").warm_up("general")
    gc.freeze()


def _run(client: socket.socket, arguments: list[str]) -> None:
    def end_with_client() -> None:
        client.recv(1)
        os._exit(1)

    threading.Thread(target=end_with_client, daemon=True).start()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.argv, status = arguments, 0
    sys.modules.pop(arguments[0], None)
    try:
        runpy.run_module(arguments[0], run_name="__main__", alter_sys=True)
    except SystemExit as end:
        status = int(bool(end.code))
    except BaseException:
        traceback.print_exc()
        status = 1
    with suppress(OSError):
        sys.stdout.flush()
        client.send(bytes([status]))
    os._exit(status)


if __name__ == "__main__":
    _serve(socket.socket(fileno=int(sys.argv[1])))
