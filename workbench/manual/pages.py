"""Finding a page of the manual, and turning it into HTML whose links stay in the site."""

import posixpath
import re
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.urls import reverse
from markdown_it import MarkdownIt
from markdown_it.token import Token

from determinations.core.calculating.kinds import Kind

MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


class Page(NamedTuple):
    title: str
    html: str
    # Each section's anchor and heading.
    sections: list[tuple[str, str]]


@cache
def files() -> dict[str, Path]:
    """By name, such as `methods/pricing`."""
    folder = settings.ASSETS / "docs"
    return {
        p.relative_to(folder).with_suffix("").as_posix(): p for p in sorted(folder.rglob("*.md"))
    }


def anchor(heading: str) -> str:
    """As GitHub makes them, so that one link serves there and here."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


@cache
def page(name: str) -> Page:
    tokens = MARKDOWN.parse(files()[name].read_text(encoding="utf-8"))
    headings: list[tuple[str, str, str]] = []
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            words = "".join(part.content for part in following.children or ())
            token.attrs["id"] = anchor(words)
            headings.append((token.tag, anchor(words), words))
        # The security policy allows no inline style.
        if "right" in str(token.attrs.pop("style", "")):
            token.attrs["class"] = "number"
        for part in token.children or ():
            _localise(part, name)
    html = MARKDOWN.renderer.render(tokens, MARKDOWN.options, {})
    html = html.replace("<table>", '<div class="scroll" tabindex="0"><table>')
    html = html.replace("</table>", "</table></div>").replace("<pre>", '<pre tabindex="0">')
    html = html.replace("<th></th>", "<td></td>")
    return Page(headings[0][2], html, [(at, words) for tag, at, words in headings if tag == "h2"])


def _localise(token: Token, name: str) -> None:
    if token.type == "image":
        token.type, token.children = "text", None
    href = str(token.attrs.get("href", ""))
    if token.type != "link_open" or href.startswith(("#", "https://", "http://")):
        return
    path, _, place = href.partition("#")
    target = posixpath.normpath(posixpath.join(posixpath.dirname(name), path)).removesuffix(".md")
    if target in files():
        token.attrs["href"] = address(target, place)
    else:
        # It is a file of the repository, which the site does not serve.
        del token.attrs["href"]


def address(name: str, place: str = "") -> str:
    return reverse("manual-page", args=[name]) + (f"#{place}" if place else "")


def method_of(kind: Kind) -> tuple[str, str] | None:
    """The page that explains a kind, and its section there if it has one."""
    methods = [name for name in files() if name.startswith("methods/")]
    for name in methods:
        for place, heading in page(name).sections:
            if heading.casefold().removeprefix("the ") in (kind.name, kind.title.casefold()):
                return name, place
    named = (n for n in methods if f"<code>{kind.name}</code>" in page(n).html.partition("<h2")[0])
    return next(((name, "") for name in named), None)


def links_for(kind: Kind) -> dict[str, str]:
    """A kind from another package has neither."""
    method, reference = method_of(kind), f"reference/{kind.name}"
    links = {"How it is calculated": address(*method)} if method else {}
    return links | ({"Inputs and figures": address(reference)} if reference in files() else {})
