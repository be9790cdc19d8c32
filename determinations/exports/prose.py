"""Staff's Markdown, as HTML for pages and as plain blocks for the report."""

from typing import Any

import nh3
from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

MARKDOWN = (
    MarkdownIt("commonmark", {"html": False, "maxNesting": 100}).enable("table").disable("image")
)
# The report's template cannot nest much further, so anything deeper is set as plain text.
DEEPEST = 12


def as_html(text: str) -> str:
    """Sanitised, with its headings placed below the page's own."""
    tokens = MARKDOWN.parse(text)
    levels = sorted({token.tag for token in tokens if token.type == "heading_open"})
    for token in tokens:
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(3 + levels.index(token.tag), 6)}"
    html = MARKDOWN.renderer.render(tokens, MARKDOWN.options, {})
    return nh3.clean(html, url_schemes={"http", "https", "mailto"})


def as_tree(text: str) -> dict[str, Any]:
    """Data for the report's template, so that no text of a user's is ever read as markup."""
    return _branch(SyntaxTreeNode(MARKDOWN.parse(text)))


def as_plain(text: str) -> list[str]:
    """Each paragraph, heading and cell, with no markup."""
    return [
        "".join(part.content or " " * part.type.endswith("break") for part in token.children or ())
        or token.content
        for token in MARKDOWN.parse(text)
        if token.content
    ]


def _branch(node: SyntaxTreeNode, depth: int = 0) -> dict[str, Any]:
    if depth >= DEEPEST and node.children and node.type not in ("thead", "tbody", "tr"):
        words = (part.token.content for part in node.walk() if part.token and not part.children)
        return {"type": "text", "text": " ".join(filter(None, words)), "children": []}
    text = node.token.content if node.token and not node.children else ""
    if node.type == "link":
        text = str(node.attrs["href"])
    return {
        "type": node.type,
        "text": text,
        "children": [_branch(child, depth + 1) for child in node.children],
    }
