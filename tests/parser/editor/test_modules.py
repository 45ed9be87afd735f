"""The page's modules, in the Node.js that comes with Playwright."""

import subprocess
from pathlib import Path

import playwright


def test_the_logic_that_needs_no_browser():
    node = Path(playwright.__file__).parent / "driver" / "node"
    command = [node, "--test", "--test-reporter=tap", Path(__file__).with_name("modules.test.mjs")]
    result = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert result.returncode == 0 and "# pass 5" in result.stdout, result.stdout
