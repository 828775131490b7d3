"""Checks what an ABI has gained since a baseline, and writes it without that, for abidiff.

    abi_growth.py BASELINE CURRENT TRIMMED

abidiff can be told to allow members at the end of a struct, but it then passes over every other
change to that struct too. So the members that are allowed are taken out before it looks.
"""

import sys
from collections.abc import Iterator
from xml.etree.ElementTree import Element, parse


def sized_structs(abi: Element) -> Iterator[Element]:
    """Those that carry their size, which a module's descriptor does after its ABI's number."""
    for struct in abi.iter("class-decl"):
        names = [member.get("name") for member in struct.findall("data-member/var-decl")]
        if names[:1] == ["size"] or names[:2] == ["abi", "size"]:
            yield struct


def offset_of(member: Element) -> int:
    return int(member.attrib["layout-offset-in-bits"])


def bits_of(abi: Element, type_id: str) -> int:
    definition = next(node for node in abi.iter() if node.get("id") == type_id)
    if "size-in-bits" in definition.attrib:
        return int(definition.attrib["size-in-bits"])
    underlying = definition.find("underlying-type")
    return bits_of(abi, (definition if underlying is None else underlying).attrib["type-id"])


def padded_ends(abi: Element) -> Iterator[str]:
    """A later member would land in such padding, and `size` would not tell whether it is there."""
    for struct in sized_structs(abi):
        last = struct.findall("data-member")[-1]
        end = offset_of(last) + bits_of(abi, last[0].attrib["type-id"])
        if end != int(struct.attrib["size-in-bits"]):
            yield f"{struct.get('name')} ends in padding; fill it with a reserved member"


def backdated_symbols(baseline: Element, current: Element) -> Iterator[str]:
    """The loader could not tell that an older library lacks them."""
    old = {symbol.get("name"): symbol.get("version") for symbol in baseline.iter("elf-symbol")}
    for symbol in current.iter("elf-symbol"):
        name, version = symbol.get("name"), symbol.get("version")
        if name not in old and version and version in old.values():
            yield f"{name} is new, and {version} is released; give it a new node in librtm.map"


def trim(baseline: Element, current: Element) -> None:
    sizes = {s.get("name"): int(s.attrib["size-in-bits"]) for s in sized_structs(baseline)}
    for struct in sized_structs(current):
        size = sizes.get(struct.get("name"))
        if size is None or int(struct.attrib["size-in-bits"]) <= size:
            continue
        for member in struct.findall("data-member"):
            if offset_of(member) >= size:
                struct.remove(member)
        struct.set("size-in-bits", str(size))


def main(baseline_path: str, current_path: str, trimmed_path: str) -> None:
    baseline = parse(baseline_path).getroot()
    document = parse(current_path)
    current = document.getroot()
    faults = {*padded_ends(current), *backdated_symbols(baseline, current)}
    if faults:
        sys.exit("\n".join(sorted(faults)))
    trim(baseline, current)
    document.write(trimmed_path)


if __name__ == "__main__":
    main(*sys.argv[1:])
