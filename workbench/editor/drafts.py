"""What each person has typed and not yet saved. Nobody else sees it."""

from django.http import QueryDict

from accounts.models import User
from determinations.models import Version
from workbench.models import Draft

# Files are not kept, so neither are the answers to questions about them.
LEFT_OUT = ("csrfmiddlewaretoken", ".held", ".answers", ".asked", ".answer")
DETAILS = "details"


def address(kind: str, key: str) -> str:
    """Names the form that edits the component `key`, or with no key adds one of this kind."""
    return f"components/{key}" if key else f"add/{kind}"


def without_files(data: QueryDict) -> QueryDict:
    return _as_posted({name: text for name, text in data.items() if not name.endswith(LEFT_OUT)})


def _as_posted(typed: dict[str, str]) -> QueryDict:
    data = QueryDict(mutable=True)
    data.update(typed)
    return data


def keep(version: Version, user: User, address: str, data: QueryDict) -> None:
    # PostgreSQL cannot store a NUL.
    typed = {n: t.replace("\0", "\ufffd") for n, t in without_files(data).items() if "\0" not in n}
    Draft.objects.update_or_create(
        version=version, user=user, address=address, defaults={"typed": typed}
    )


def find(version: Version, user: User, address: str) -> Draft | None:
    return Draft.objects.filter(version=version, user=user, address=address).first()


def posted(draft: Draft) -> QueryDict:
    return _as_posted(draft.typed)


def discard(version: Version, user: User, address: str) -> None:
    Draft.objects.filter(version=version, user=user, address=address).delete()


def addresses(version: Version, user: User) -> set[str]:
    return set(Draft.objects.filter(version=version, user=user).values_list("address", flat=True))
