"""The code blocks of the README and docs/ run, in order, and the pages' links lead somewhere.

The blocks of a page share a folder and their Python names. `python` and `sh` blocks must succeed,
`pycon` blocks must also print what they show, and a `console` block's lines after "$ " are run.
"""

import doctest
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
ONLY_SHOWN = {"c", "csv", "json", "text", "toml"}
# Installing, testing and benchmarking need the checkout and take minutes. CI does the first two.
SCRIPT = re.compile(r"(?<![\w/])(?:scripts|benchmarks|tests|\.ci)/[\w./-]+")
BENCHMARK = re.compile(r"-m benchmarks\.(\w+)")
INSTALLATION = re.compile(r"pip install|-m venv|bin/activate|^git clone|^cd ")


def read(page):
    return (ROOT / page).read_text(encoding="utf-8")


def run_shell(code):
    lines = []
    for line in code.replace("\\\n", " ").splitlines():
        scripts = SCRIPT.findall(BENCHMARK.sub(r"benchmarks/\1.py", line))
        assert all((ROOT / script).exists() for script in scripts), f"no such script: {line}"
        if not scripts and not INSTALLATION.search(line):
            lines.append(line.replace(".venv/bin/", ""))
    command = [shutil.which("bash"), "-euo", "pipefail", "-c", "\n".join(lines)]
    result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert result.returncode == 0, f"{code}\n{result.stdout}\n{result.stderr}"


def run_session(code, names):
    test, report = doctest.DocTestParser().get_doctest(code, {}, "block", None, 0), []
    test.globs = names
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)


@pytest.mark.skipif(sys.platform == "win32", reason="the examples are for a POSIX shell")
@pytest.mark.parametrize("page", PAGES)
def test_code_blocks_run(page, readers_folder):
    text, names = read(page), {"__name__": "example"}
    for block in BLOCK.finditer(text):
        language, code = block[1], textwrap.dedent(block[2])
        lines_before = text.count("\n", 0, block.start(2))
        if language == "python":
            exec(compile("\n" * lines_before + code, ROOT / page, "exec"), names)
        elif language == "pycon":
            run_session(code, names)
        elif language in ("sh", "bash"):
            run_shell(code)
        elif language == "console":
            run_shell("\n".join(re.findall(r"^\$ (.*)", code.replace("\\\n", " "), re.MULTILINE)))
        else:
            assert language in ONLY_SHOWN, f"{page}:{lines_before} needs a language, such as text"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", read(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", read(page)))
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = (ROOT / page).parent / path if path else ROOT / page
        assert target.exists(), f"{page} links to {path}"
        if anchor and target.suffix == ".md":
            assert anchor in anchors(target), f"{page} links to {path}#{anchor}"
