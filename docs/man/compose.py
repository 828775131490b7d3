#!/usr/bin/env python3
"""Makes a man page from a page in this folder, in which a line such as {options} stands for text
that is taken from SOURCE: a program's help, a page of docs/, or the headers.

usage: compose.py LOWDOWN VERSION PAGE.md SOURCE OUTPUT DEPFILE
"""

import os
import re
import subprocess
import sys
import textwrap
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
files_read: list[Path] = []


def file_read(path: Path) -> str:
    files_read.append(path.resolve())
    return path.read_text(encoding="utf-8")


def text_escape(text: str) -> str:
    """Only `code` keeps its meaning in Markdown."""
    return re.sub(r"(`[^`]*`)|[\\*_\[\]<>|#-]", lambda m: m[1] or "\\" + m[0], text)


def definition(term: str, meaning: str) -> str:
    return f"{term}\n: {meaning}\n\n"


def code_block(code: str) -> str:
    return f"```\n{code}\n```\n\n"


# ---- A program's help ----


def help_blocks(program: Path, *command: str) -> list[str]:
    words = [str(program.resolve()), *command, "--help"]
    return subprocess.check_output(words, encoding="utf-8").strip().split("\n\n")


def help_convert(block: str) -> str:
    options = re.findall(r"^  (-\S+) ?(\S*)  +(.*)$", block, re.MULTILINE)
    if options:
        return "".join(
            definition(f"**{text_escape(name)}** {text_escape(value)}", text_escape(meaning))
            for name, value, meaning in options
        )
    if block.startswith(" "):
        return code_block(textwrap.dedent(block))
    return text_escape(block) + "\n\n"


def options_compose(program: Path) -> str:
    return "".join(help_convert(block) for block in help_blocks(program) if "  --" in block)


def commands_compose(program: Path) -> str:
    text = ""
    for name in re.findall(r"^  ([a-z]+) ", "\n".join(help_blocks(program)), re.MULTILINE):
        usage, *blocks = help_blocks(program, name)
        text += f"## {text_escape(usage.removeprefix('Usage: '))}\n\n"
        text += "".join(map(help_convert, blocks))
    return text


# ---- A page of docs/ ----


def table_convert(table: re.Match[str]) -> str:
    """A terminal is too narrow for most tables, so each row becomes a definition."""
    titles, _, *rows = (
        [cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
        for line in table[0].splitlines()
    )
    text = ""
    for term, *cells in rows:
        pairs = zip(titles[1:], cells, strict=False)
        labelled = [f"*{title}:* {cell}" for title, cell in pairs if cell]
        text += definition(term, "  \n".join(labelled) if len(cells) > 1 else cells[0])
    return text


def see_convert(link: re.Match[str]) -> str:
    """A man page has no links, so "see [x](page.md)" has to name the page."""
    return f"{link[1]} {link[2]} in *{link[3].removeprefix('../')}*"


def document_compose(page: Path) -> str:
    text = file_read(page).partition("\n")[2]
    text = re.sub(r"<!--.*?-->", "", text, flags=re.DOTALL)
    text = re.sub(r"\b([Ss]ee)\s\[([^]]+)\]\(([\w./-]+\.md)[^)]*\)", see_convert, text)
    text = re.sub(r"\[([^]]+)\]\([^)]+\)", r"\1", text)
    text = re.sub(r"^## (.*)", lambda m: "# " + m[1].upper(), text, flags=re.MULTILINE)
    text = re.sub(r"^###", "##", text, flags=re.MULTILINE)
    return re.sub(r"(^\|.*\n)+", table_convert, text, flags=re.MULTILINE)


# ---- The headers ----


def comment_convert(comment: str) -> str:
    blocks = re.sub(r"^ \*( |$)", "", comment.strip(), flags=re.MULTILINE).split("\n\n")
    return "".join(
        code_block(textwrap.dedent(block)) if block[0] == " " else text_escape(block) + "\n\n"
        for block in blocks
    )


def preface_compose(header: Path) -> str:
    return comment_convert(file_read(header).removeprefix("/*").partition("*/")[0])


def functions_compose(umbrella: Path) -> str:
    text = ""
    for name in re.findall(r"#include <rtm/(.*)>", file_read(umbrella)):
        header = umbrella.with_name(name)
        text += f"## rtm/{name}\n\n{preface_compose(header)}"
        for block in file_read(header).split("\n\n"):
            # A comment that stands alone introduces the calls after it.
            if alone := re.fullmatch(r"/\*((?:(?!\*/).)*)\*/", block, flags=re.DOTALL):
                text += comment_convert(alone[1])
            if "DSP_EXPORT" not in block:
                continue
            parts = re.split(r"^/\*(.*?)\*/\n", block, flags=re.DOTALL | re.MULTILINE)
            for comment, code in zip(["", *parts[1::2]], parts[::2], strict=True):
                calls = re.findall(r"DSP_EXPORT\s+([^;]*;)", code)
                text += "".join(f"\n`{' '.join(call.split())}`  " for call in calls) + "\n\n"
                if calls and comment:
                    text += textwrap.indent(comment_convert(comment).strip(), "> ", bool) + "\n\n"
    return text


# ---- The page ----

COMPOSERS: dict[str, Callable[[Path], str]] = {
    "options": options_compose,
    "commands": commands_compose,
    "document": document_compose,
    "preface": preface_compose,
    "functions": functions_compose,
    "listing": lambda path: code_block(file_read(path).rstrip()),
}


def main(lowdown: str, version: str, page: str, source: str, output: str, depfile: str) -> None:
    def line_expand(line: re.Match[str]) -> str:
        text = COMPOSERS[line[1]](ROOT / line[2] if line[2] else Path(source))
        return text or sys.exit(f"{page}: nothing was found for {line[0]}")

    text = re.sub(r"^\{(\w+) ?(.*)\}$", line_expand, file_read(Path(page)), flags=re.MULTILINE)
    title, section = Path(output).name.split(".")
    moment = time.gmtime(int(os.environ.get("SOURCE_DATE_EPOCH", time.time())))
    facts = [f"title={title.upper()}", f"section={section}", f"source=rtm {version}"]
    facts.append(time.strftime("date=%Y-%m-%d", moment))
    flags = ["--out-no-smarty"]
    flags += [f"--parse-no-{name}" for name in ("autolink", "intraemph", "metadata", "super")]
    words = [lowdown, "-s", "-tman", *flags, *(f"-M{fact}" for fact in facts)]
    roff = subprocess.check_output(words, input=text, encoding="utf-8")
    # Not every formatter has a font called C.
    roff = roff.replace(r"\fC", r"\f(CR")
    # A name that is hyphenated can be neither copied nor searched for.
    roff = re.sub(r"^\.TH .*\n", r"\g<0>.nr HY 0\n.nh\n.ad l\n", roff, flags=re.MULTILINE)
    Path(output).write_text(roff, encoding="utf-8")
    needs = " ".join(re.sub(r"[ #]", r"\\\g<0>", str(path)) for path in files_read)
    Path(depfile).write_text(f"{output}: {needs}\n", encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
