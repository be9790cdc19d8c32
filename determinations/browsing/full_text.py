"""Ranked search of what is published, on SQLite's FTS5 or PostgreSQL's text search."""

from typing import NamedTuple

from django.db import connection

from determinations.core.editions.passages import asked
from determinations.publishing import catalogue
from determinations.publishing.catalogue import Hit

MOST_WORDS = 10
MOST_HITS, MOST_OF_A_VERSION = 3000, 6
# A word this long also finds those that start with it.
SHORTEST_PREFIX = 4
MOST_INDEXED_IN_A_REQUEST = 20

# Every word must be in a passage or its determination's name, and at least one in the passage.
SCORES = {
    "sqlite": """
        SELECT p.id, p.version_id, p.weight * m.score AS score
        FROM (
            SELECT rowid, -bm25(passage_index, 10, 2, 0.5) AS score
            FROM passage_index WHERE passage_index MATCH %(query)s LIMIT -1
        ) m JOIN determinations_passage p ON p.id = m.rowid""",
    "postgresql": """
        SELECT id, version_id, weight * ts_rank(words, to_tsquery('english', %(own)s), 1) AS score
        FROM determinations_passage WHERE words @@ to_tsquery('english', %(query)s)""",
}
BEST = """
    SELECT r.version_id, r.score, r.matches, p.shown, p.stamp
    FROM (
        SELECT *, count(*) OVER (PARTITION BY version_id) AS matches,
            row_number() OVER (PARTITION BY version_id ORDER BY score DESC, id) AS place
        FROM ({scores}) s
    ) r JOIN determinations_passage p ON p.id = r.id
    WHERE r.place <= %(each)s ORDER BY r.score DESC, r.id LIMIT %(most)s"""


class Matches(NamedTuple):
    score: float
    total: int
    hits: list[Hit]


def _queries(words: list[str]) -> dict[str, str]:
    """Words hold only letters and digits, so none can be read as an operator."""
    open_ended = {word: len(word) >= SHORTEST_PREFIX and word.isalpha() for word in words}
    if connection.vendor == "sqlite":
        terms = [f'"{word}"{"*" * prefix}' for word, prefix in open_ended.items()]
        own = f"{{title_words body_words}}: ({' OR '.join(terms)})"
        return {"query": f"{' AND '.join(terms)} AND {own}"}
    every = " & ".join(word + ":*" * prefix for word, prefix in open_ended.items())
    own = " | ".join(f"{word}:{'*' * prefix}AC" for word, prefix in open_ended.items())
    return {"query": f"{every} & ({own})", "own": own}


def find(query: str, each: int = MOST_OF_A_VERSION) -> dict[int, Matches]:
    """By version's id, best first."""
    if not (words := asked(query, MOST_WORDS)):
        return {}
    catalogue.catch_up(MOST_INDEXED_IN_A_REQUEST)
    found: dict[int, Matches] = {}
    with connection.cursor() as cursor:
        statement = BEST.format(scores=SCORES[connection.vendor])
        cursor.execute(statement, {**_queries(words), "each": each, "most": MOST_HITS})
        for version, score, total, shown, stamp in cursor.fetchall():
            if hit := catalogue.hit_of(version, shown, stamp):
                found.setdefault(version, Matches(score, total, [])).hits.append(hit)
    return found
