"""NOTICES.txt: the licences of the crates that are compiled into the library."""

import json
import re
import subprocess
from pathlib import Path

from header import ROOT

TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-pc-windows-msvc"]
PREFACE = """\
The nlpml library contains the Rust crates that are listed here, and parts of Rust's standard library, whose copyright
lies with The Rust Project Developers and which is offered under the MIT licence too. Where a crate offers a choice of
licences, its MIT text is given. bindings/generator writes this file from Cargo.lock.
"""
# The files that hold a licence or a notice, and among them the ones that are only another choice beside MIT.
NOTICE_FILE = re.compile(r"LICEN[CS]E|COPYING|COPYRIGHT|NOTICE", re.IGNORECASE)
OTHER_CHOICE = re.compile(r"APACHE|ZLIB|0BSD", re.IGNORECASE)
RULE = "=" * 100


def _cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked", "--quiet"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def _linked_crates() -> set[tuple[str, str]]:
    """By name and version. Macros and build scripts leave none of their own code in the library."""
    targets = [f"--target={target}" for target in TARGETS]
    tree = _cargo("tree", "--edges=normal,no-proc-macro", "--prefix=none", *targets)
    return {(name, version) for name, version in re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE) if name != "nlpml"}


def _texts(folder: Path) -> list[str]:
    files = sorted(path for path in folder.iterdir() if path.is_file() and NOTICE_FILE.match(path.name))
    has_mit = any("MIT" in path.name.upper() for path in files)
    chosen = [path for path in files if not (has_mit and OTHER_CHOICE.search(path.name))]
    lines = (path.read_text(encoding="utf-8").strip().splitlines() for path in chosen)
    return ["\n".join(line.rstrip() for line in own) for own in lines]


def notices() -> str:
    linked = _linked_crates()
    packages = json.loads(_cargo("metadata", "--format-version=1"))["packages"]
    crates_by_text: dict[str, list[str]] = {}
    for package in sorted(packages, key=lambda own: (own["name"], own["version"])):
        if (package["name"], package["version"]) in linked:
            without_file = "These come with no file of their licence, whose text is given here for other crates."
            authors = ", ".join(author.split("<")[0].strip() for author in package["authors"] if author[0] != "<")
            crate = f"{package['name']} {package['version']} ({package['license']})"
            for text in _texts(Path(package["manifest_path"]).parent) or [without_file]:
                crates_by_text.setdefault(text, []).append(f"{crate}, by {authors}" if authors else crate)
    sections = ("\n".join(["", RULE, *crates, RULE, "", text, ""]) for text, crates in crates_by_text.items())
    return PREFACE + "".join(sections)
