"""Stands in for `python` in a rule's command. It runs without site-packages, to start fast."""

import marshal
import os
import signal
import socket
import sys


def main(arguments: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    is_script = " ".join(arguments[:2]).startswith("-m workflow_scripts.")
    # The server's BLAS has one thread, which a fork cannot change.
    suits = is_script and os.environ.get("OMP_NUM_THREADS") == "1"
    server = socket.socket(socket.AF_UNIX)
    if not (suits and "TVP_SERVER" in os.environ) or server.connect_ex(os.environ["TVP_SERVER"]):
        os.execv(sys.executable, [sys.executable, *arguments])
    socket.send_fds(server, [b"."], [0, 1, 2])
    server.sendall(marshal.dumps((arguments[1:], os.getcwd(), dict(os.environ))))
    status = server.recv(1)
    sys.exit(status[0] if status else f"{arguments[1]} was killed, perhaps for want of memory.")


if __name__ == "__main__":
    main(sys.argv[1:])
