"""Staff's Markdown, as HTML for pages and as plain blocks for the report."""

from typing import Any

import nh3
from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")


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


def _branch(node: SyntaxTreeNode) -> dict[str, Any]:
    text = node.token.content if node.token and not node.children else ""
    if node.type == "link":
        text = str(node.attrs["href"])
    return {
        "type": node.type,
        "text": text,
        "children": [_branch(child) for child in node.children],
    }
