"""Doxygen's input filter. It prints a header with its plain comments in Doxygen's markup, on the same lines.

The first comment describes the file. One before a declaration, or a `///<` or C comment after it, describes that. One
that stands alone heads a group: of the fields up to the next blank line, or in C of all up to the next such comment.
"""
import html
import re
import sys
from pathlib import Path

COMMENT = re.compile(r"^ *//.*(?:\n *//.*)*|///<.*|/\*[\s\S]*?\*/", re.MULTILINE)
MARKS = re.compile(r"^ *(?:///?<?|/\*|\*(?!/)) ?| *\*/$", re.MULTILINE)
INDENTED = re.compile(r"^  .*(?:\n  .*)*", re.MULTILINE)


def markup(text: str) -> str:
    """Backticks mark code, and indented lines keep their layout. No other sign has a meaning."""
    text = html.escape(re.sub(r"[\\@#%]|--|(?<!\w)::", r"\\\g<0>", text), quote=False).replace('"', "&quot;")
    text = INDENTED.sub(lambda lines: f"<pre>{lines[0].replace('`', ' ')}</pre>", text)
    return re.sub(r"`([^`]*)`", r"<tt>\1</tt>", text)


def converted(header: Path) -> str:
    source = header.read_text(encoding="utf-8")
    parts: list[str] = []
    end = 0
    in_group = False
    for comment in COMMENT.finditer(source + "\n//"):  # The added one takes the loop over the last of the code.
        code, end = source[end:comment.start()], comment.end()
        text = markup(MARKS.sub("", comment[0]))
        if in_group and header.suffix != ".h":
            code, closed = re.subn(r"(?<=;)(?=\n\n|\n})", " /** @} */", code, count=1)
            in_group = closed == 0
        parts.append(code)
        if not text or text.startswith("NOLINT"):
            parts.append("/** @} */" if in_group and not text else "")
        elif comment.start() == 0:
            parts.append(f"/** @file {header.name} \\brief {text} */")
        elif source[:comment.start()].rpartition("\n")[2].strip():
            parts.append(f"/**< \\brief {text} */")
        elif source.startswith("\n\n", end):
            title = html.unescape(re.sub("</?tt>", "", text))  # Doxygen reads no markup there.
            parts.append(("/** @} */ " if in_group else "") + f"/** @name {title} */ /** @{{ */")
            in_group = True
        else:
            parts.append(f"/** \\brief {text} */")
    return "".join(parts)


if __name__ == "__main__":
    sys.stdout.write(converted(Path(sys.argv[1])))
