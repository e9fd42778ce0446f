"""tablegen beside its peers, in one run. Name subjects to run only those."""

import compileall
import os
import platform
import sys
import tempfile
from importlib import import_module

from timing import HERE

SUBJECTS = ["start", "tables", "ranges", "payments", "checking", "builds"]


def main() -> None:
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    compileall.compile_dir(HERE.parent / "tablegen", quiet=1)  # As installing does for the peers.
    for subject in sys.argv[1:] or SUBJECTS:
        import_module(subject).run()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
