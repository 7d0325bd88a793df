"""The gdpl command, which is the binary that this package holds."""

import os
import signal
import sys

from gdpl._binary import binary, environment


def main() -> None:
    command = [binary(), *sys.argv[1:]]
    if sys.platform == "win32":  # it has no exec, and its console sends Ctrl-C to the child too
        import subprocess

        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command, env=environment()))
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and exec would pass that on
    os.execve(command[0], command, environment())


if __name__ == "__main__":
    main()
