"""Fails if a header, or a public type or function in it, has no comment. The argument is Doxygen's folder of XML."""
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

KINDS = ("file", "class", "struct", "union", "concept", "enum", "typedef", "function")


def copies_or_destroys(entity: ElementTree.Element, owner: str) -> bool:
    signature = entity.findtext("name", "") + entity.findtext("argsstring", "")
    return re.match(rf"~|({owner}|operator=)\((const )?{owner} &+\w*\)", signature) is not None


def uncommented(compound: ElementTree.Element) -> Iterator[tuple[str, int, str]]:
    owner = compound.findtext("compoundname", "").rpartition("::")[2]
    for entity in (compound, *compound.iter("memberdef")):
        if entity.get("kind") not in KINDS or entity.get("prot") == "private" or copies_or_destroys(entity, owner):
            continue
        texts = [text for tag in ("briefdescription", "detaileddescription") for part in entity.findall(tag)
                 for text in part.itertext()]
        if not "".join(texts).strip():
            place = entity.findall("location")[0]
            yield place.get("file", ""), int(place.get("line", 1)), entity.findtext("name", owner)


def main() -> None:
    compounds = [compound for path in Path(sys.argv[1]).glob("*.xml")
                 for compound in ElementTree.parse(path).iter("compounddef")]
    if not compounds:
        sys.exit(f"{sys.argv[1]} holds nothing from Doxygen")
    missing = sorted({found for compound in compounds for found in uncommented(compound)})
    if missing:
        sys.exit("\n".join(f"include/{file}:{line}: {name} has no comment" for file, line, name in missing))


if __name__ == "__main__":
    main()
