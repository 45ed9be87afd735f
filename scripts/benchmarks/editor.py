"""The time from a click on a word's new head until the editor has drawn the correction, with a
large file open; against the same with ten sentences. It needs Chromium and Playwright."""

import argparse
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

_ROUNDS = 30
# Makes a sentence's last word depend on its first, and waits for the frame that shows it.
_CORRECT = """async (place) => {
  const figure = document.querySelectorAll("figure")[place];
  const words = figure.querySelectorAll(".word");
  const click = (word) => word.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  click(words[words.length - 1]);
  const began = performance.now();
  click(words[0]);
  while (!figure.querySelector(".corrected")) await new Promise(requestAnimationFrame);
  return performance.now() - began;
}"""


def milliseconds(browser: Browser, content: bytes) -> list[float]:
    """Of each correction to a file with some content."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "corpus.conllu")).write_bytes(content)
        command, found = [sys.executable, "-m", "arcloom", "serve", "--port", "0", str(path)], []
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
            try:
                lines = (re.search(r"http://[\d.:]+", line) for line in server.stderr or ())
                page = browser.new_page()
                page.goto(next(filter(None, lines))[0])
                for number in range(_ROUNDS):
                    page.wait_for_selector("body[aria-busy=false]")
                    found.append(page.evaluate(_CORRECT, number % 10))
                    page.click("#undo")
                page.close()
            finally:
                server.terminate()
    return found


def main() -> None:
    """Print the median and the longest time for both files."""
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("treebank", type=Path, help="a CoNLL-U file")
    sentences = arguments.parse_args().treebank.read_bytes().rstrip().split(b"\n\n")
    with sync_playwright() as playwright:
        browser, medians = playwright.chromium.launch(executable_path=shutil.which("chromium")), []
        for some in (sentences[:10], sentences):
            times = milliseconds(browser, b"\n\n".join([*some, b""]))
            medians.append(statistics.median(times))
            print(f"{len(some):,} sentences: {medians[-1]:.0f} ms, at most {max(times):.0f} ms")
    print(f"The large file takes {medians[1] / medians[0]:.2f} times as long.")


if __name__ == "__main__":
    main()
