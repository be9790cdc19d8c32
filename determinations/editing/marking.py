"""Setting the sources and confidential marks of a component's inputs."""

from collections.abc import Mapping

from determinations.core.calculating.file import Citation, ComponentFile, Strict
from determinations.core.inputs.paths import covered


class Mark(Strict):
    """A change to one input. What is left out stays as it is, and a blank source removes one."""

    confidential: bool | None = None
    source: Citation | None = None


def with_marks(given: ComponentFile, marks: Mapping[str, Mark]) -> ComponentFile:
    cited = {path: mark.source for path, mark in marks.items() if mark.source is not None}
    # A source that is cited afresh covers every value under it, changed or not.
    sources = {
        path: source
        for path, source in given.sources.items()
        if path not in cited and not (source.outdated and covered(path, cited.keys()))
    }
    sources |= {path: source for path, source in cited.items() if source.text or source.link}
    secret = dict.fromkeys(given.confidential_paths, True)
    secret |= {path: m.confidential for path, m in marks.items() if m.confidential is not None}
    confidential = [path for path, marked in secret.items() if marked]
    return given.model_copy(update={"sources": sources, "confidential": confidential})
