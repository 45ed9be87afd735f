"""Training beside another program: its time with one of two cores busy, over that on idle cores.

Usage: python -m scripts.benchmarks.busy [TREEBANK]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from scripts.benchmarks.measuring import ARCLOOM, CORES, Command, print_header, print_row

_PROGRAM = """
import sys, torch
torch.ones(1 << 20).sum()
from arcloom.parser import train
train(sys.argv[1], sys.argv[2], rules="ptb", settings={"epochs": 20})
"""


def seconds(command: Command) -> float:
    """On two cores."""
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    """Print a table."""
    data = sys.argv[1] if sys.argv[1:] else Path(__file__).parents[1] / "sample" / "train.mrg"
    os.sched_setaffinity(0, CORES[:2])
    print_header("Training", "Idle", "One core busy", "Ratio")
    with tempfile.TemporaryDirectory() as folder:
        model, options = Path(folder, "model"), ("--rules", "ptb", "--set", "epochs=20")
        ways: dict[str, Command] = {
            "The command": [*ARCLOOM, "train", data, *options, "-o", model],
            "Python, with torch imported first": [sys.executable, "-c", _PROGRAM, data, model],
        }
        seconds(ways["The command"])  # compiles, if need be
        for name, command in ways.items():
            idle = seconds(command)
            with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as other:
                try:
                    os.sched_setaffinity(other.pid, CORES[:1])
                    busy = seconds(command)
                finally:
                    other.kill()
            print_row(name, f"{idle:.0f} s", f"{busy:.0f} s", f"{busy / idle:.1f}")


if __name__ == "__main__":
    main()
