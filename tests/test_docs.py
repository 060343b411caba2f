"""The examples of the README, of docs/ and of each command's help really run, and the links resolve.

A page's blocks run in order, in one folder that starts with only a copy of examples/:

- ``pycon`` is a doctest, and a page's blocks share their variables.
- ``console`` holds ``$ command`` lines, each run by a new bash and followed by its standard output, in which
  ``...`` elides. A command may fail only if ``$ echo $?`` and its status follow.
- ``python`` starts with ``# file: NAME`` and is written to that file.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import warnings
from contextlib import chdir
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from unittest import mock
from urllib.parse import unquote, urlsplit

import pytest
import typer
from markdown_it import MarkdownIt

from tl_exact.cli.app import app
from tl_exact.errors import TLExactWarning

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NOT_RUN = {"sh", "text", "json", "toml", "math"}
FLAGS = doctest.ELLIPSIS | doctest.DONT_ACCEPT_TRUE_FOR_1
COMMAND = re.compile(
    r"""^\$[ ](?P<command>
        [^\n]*<<[ ]*['"]?(?P<end>\w+)['"]?[^\n]*\n(?:[^\n]*\n)*?(?P=end)  # with a here-document
        | (?:[^\n]*\\\n)*[^\n]*                                           # or continued by backslashes
    )\n(?P<output>(?:(?!\$[ ])[^\n]*\n)*)""",
    re.MULTILINE | re.VERBOSE,
)


@dataclass
class Block:
    language: str
    text: str
    line: int


def tokens_of(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def blocks_of(page):
    code = [token for token in tokens_of(page) if token.type in ("fence", "code_block")]
    return [Block(token.info.strip(), token.content, token.map[0] + 1) for token in code]


def shell(command, folder, **variables):
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    return subprocess.run(
        ["bash", "-c", command],
        cwd=folder,
        env=os.environ | {"PATH": path, "COLUMNS": "80", "PYTHONUTF8": "1"} | variables,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )


def console_faults(block, folder):
    if not block.text.startswith("$ "):
        yield "a console block must start with '$ '"
    steps = [(found["command"], found["output"]) for found in COMMAND.finditer(block.text)]
    status = 0
    for (command, shown), (following, _) in zip(steps, [*steps[1:], ("", "")], strict=False):
        if command == "echo $?":
            printed = f"{status}\n"
        else:
            run = shell(command, folder)
            status, printed = run.returncode, run.stdout
            if status and following != "echo $?":
                yield f"$ {command}\nexited with {status}:\n{run.stderr}"
        if not doctest.OutputChecker().check_output(shown.rstrip("\n"), printed.rstrip("\n"), FLAGS):
            yield f"$ {command}\nExpected:\n{shown}Got:\n{printed}"


def pycon_faults(block, folder, variables):
    test = doctest.DocTestParser().get_doctest(block.text, variables, "block", None, block.line)
    if not test.examples:
        return ["a pycon block must have a '>>> ' line"]
    test.globs, faults = variables, []
    with chdir(folder), mock.patch.object(sys, "path", [str(folder), *sys.path]), warnings.catch_warnings():
        warnings.simplefilter("ignore", TLExactWarning)  # a reader sees them on standard error
        doctest.DocTestRunner(verbose=False, optionflags=FLAGS).run(
            test, out=faults.append, clear_globs=False
        )
    return faults


def example_faults(page, folder):
    shutil.copytree(ROOT / "examples", folder / "examples")
    variables = {"__name__": "__main__"}
    for block in blocks_of(page):
        faults = []
        if block.language == "pycon":
            faults = pycon_faults(block, folder, variables)
        elif block.language == "console":
            faults = console_faults(block, folder)
        elif block.language == "python" and (named := re.match(r"# file: (\S+)\n", block.text)):
            (folder / named[1]).write_text(block.text, encoding="utf-8")
        elif block.language not in NOT_RUN:
            faults = [f"a {block.language or 'bare'} block would not be run; see {Path(__file__).name}"]
        yield from (f"{page.name}, line {block.line}: {fault}" for fault in faults)
    for name, module in list(sys.modules.items()):
        if str(vars(module).get("__file__") if module else "").startswith(str(folder)):
            del sys.modules[name]  # another page may write a file of the same name


def anchors_of(page):
    tokens, anchors = tokens_of(page), set()
    for opening, inline in pairwise(tokens):
        if opening.type == "heading_open":
            title = "".join(child.content for child in inline.children)
            slug = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            anchors.add(next(a for n in range(999) if (a := f"{slug}-{n}" if n else slug) not in anchors))
    return anchors


def broken_links(page):
    for token in tokens_of(page):
        for child in token.children or [token]:
            written = re.findall(r'(?:href|src)="([^"]*)"', child.content) if "html" in child.type else []
            for link in filter(None, [child.attrGet("href"), child.attrGet("src"), *written]):
                parts = urlsplit(link)
                target = page.parent / unquote(parts.path) if parts.path else page
                named = parts.fragment and target.suffix == ".md"
                if not parts.scheme and (
                    not target.exists() or (named and unquote(parts.fragment) not in anchors_of(target))
                ):
                    yield link


def commands(command, *words):
    yield " ".join(words)
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, *words, name)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    faults = list(example_faults(page, tmp_path))
    assert not faults, "\n\n".join(faults)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    assert list(broken_links(page)) == []


@pytest.mark.parametrize("command", list(commands(typer.main.get_command(app), "tl-exact")))
def test_help_is_light_and_its_example_works(command, tmp_path):
    run = shell(f"{command} --help", tmp_path, PYTHONPROFILEIMPORTTIME="1")
    imported = set(re.findall(r"\| +(\w+)[\w.]*$", run.stderr, re.MULTILINE))
    assert run.returncode == 0 and "typer" in imported
    assert not imported & {"sympy", "numpy", "scipy", "matplotlib"}

    label, _, example = run.stdout.splitlines()[-1].strip().partition(" ")
    assert label == "Example:" and command in example
    run = shell(f"set -o pipefail; {example}", tmp_path)
    assert run.returncode == 0, run.stderr
    assert run.stdout or any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("language", "text", "fault"),
    [
        ("console", "$ echo a; echo b; echo c\na\n...\n$ false\n$ echo $?\n1", None),
        ("console", "$ cat > f <<'END'\n$ x\nEND\n$ wc -c \\\n  < f\n4", None),
        ("python", "# file: own.py\nx = 2\n```\n```pycon\n>>> import own\n```\n```pycon\n>>> own.x\n2", None),
        ("console", "$ echo a\nb", "Expected"),
        ("console", "$ echo a", "Expected"),
        ("console", "$ false", "exited with 1"),
        ("console", "$ false\n$ echo $?\n2", "Expected"),
        ("console", "echo a", "must start"),
        ("pycon", ">>> 1 + 1\n3", "Expected"),
        ("pycon", "1 + 1", "must have"),
        ("python", "print(1)", "would not be run"),
        ("bash", "true", "would not be run"),
        ("", "true", "would not be run"),
    ],
)
def test_a_wrong_example_is_caught(language, text, fault, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"```{language}\n{text}\n```\n")
    assert [fault in found for found in example_faults(page, tmp_path)] == [True] * (fault is not None)


def test_a_broken_link_is_caught(tmp_path):
    page = tmp_path / "page.md"
    page.write_text('# A `b`\n[1](#a-b) [2](page.md#c) ![3](no.png) [4](https://arxiv.org) <img src="x.svg">')
    assert list(broken_links(page)) == ["page.md#c", "no.png", "x.svg"]
