import os
import pty
import subprocess
import termios
import time

from support import ARCLOOM, SAMPLE


def test_arrow_keys_step_through_a_derivation():
    screen, terminal = pty.openpty()

    def next_frame():
        text = b""
        while b"q quit" not in text:
            text += os.read(screen, 4096)
        return text.decode()

    def press(key):
        wait_until_keys_are_read(terminal)
        os.write(screen, key)
        return next_frame()

    streams = dict.fromkeys(("stdin", "stdout"), terminal)
    with subprocess.Popen([*ARCLOOM, "show", SAMPLE, "--steps"], **streams) as process:
        assert "Step    0 of 12" in next_frame()
        assert "Stack   [ROOT She]" in press(b"\x1b[C")
        assert "Step    0 of 12" in press(b"\x1b[D")
        assert "the tree is complete" in press(b"\x1b[F")
        assert "Owls" in press(b"n")
        wait_until_keys_are_read(terminal)
        os.write(screen, b"q")
    assert process.returncode == 0
    os.close(screen)
    os.close(terminal)


def wait_until_keys_are_read(terminal):
    """Switching a terminal to single keys discards what was typed before."""
    while termios.tcgetattr(terminal)[3] & termios.ICANON:
        time.sleep(0.005)
