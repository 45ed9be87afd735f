"""Paging through the screens of a derivation with the keyboard."""

import sys

_MOVES = {
    **dict.fromkeys(("\x1b[C", "\x1bOC", "\xe0M", " ", "\r", "\n"), 1),
    **dict.fromkeys(("\x1b[D", "\x1bOD", "\xe0K", "\x7f"), -1),
    **dict.fromkeys(("\x1b[H", "\x1bOH", "\x1b[1~", "\xe0G"), -sys.maxsize),
    **dict.fromkeys(("\x1b[F", "\x1bOF", "\x1b[4~", "\xe0O"), sys.maxsize),
}
_CLEAR = "\x1b[H\x1b[2J"
_HELP = "→ forward   ← back   Home   End   n next sentence   q quit"


def step_through(frames: list[str]) -> bool:
    """Show one frame at a time, or all if there is no terminal. False if the reader quits."""
    if not sys.stdout.isatty():
        print(*frames, sep="", end="")
        return True
    import typer

    at = 0
    while True:
        print(f"{_CLEAR}{frames[at]}{_HELP}", flush=True)
        try:
            key = typer.getchar()
        except EOFError:
            return False
        if key in ("n", "q", "\x1b"):
            return key == "n"
        at = max(0, min(len(frames) - 1, at + _MOVES.get(key, 0)))
