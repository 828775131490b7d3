#!/usr/bin/env python3
"""usage: links.py SOURCE

Every link in the pages leads to a file and a heading, the README leads to the manual's index,
and the index leads to every page.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path


def prose(page: Path) -> str:
    return re.sub(r"(?ms)^```.*?^```$", "", page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    """As GitHub makes them from the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page: Path) -> Iterator[tuple[Path, str]]:
    """The file and the anchor of each that stays in the project."""
    text = re.sub(r"`[^`]*`", "", prose(page))
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        yield (page.parent / name).resolve() if name else page, anchor


def omissions(page: Path, wanted: list[Path]) -> Iterator[str]:
    listed = {file for file, _ in links(page)}
    return (f"{page} does not lead to {file}" for file in wanted if file not in listed)


def faults(source: Path) -> Iterator[str]:
    index = source / "docs/README.md"
    manual = sorted(page for page in source.glob("docs/**/*.md") if page.parent.name != "man")
    for page in [*source.glob("*.md"), *source.glob("tests/*.md"), *manual]:
        for file, anchor in links(page):
            if not file.exists() or not file.is_relative_to(source):
                yield f"{page}: the project has no {file}"
            elif anchor and anchor not in anchors(file):
                yield f"{page}: {file.name} has no heading #{anchor}"
    yield from omissions(source / "README.md", [index])
    yield from omissions(index, [page for page in manual if page != index])


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]).resolve())) or 0)
