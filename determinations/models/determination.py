import uuid
from datetime import datetime
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from marketdata.calendar import next_year


class Frozen(Exception):
    """An attempt to change something published."""

    def __init__(self) -> None:
        super().__init__(
            "This version is published and cannot change. Start a new version from it."
        )


class Determination(models.Model):
    """A permanent address for a line of versions. Titles belong to versions, which freeze."""

    slug = models.SlugField(max_length=100, unique=True)
    # The latest published version of the year before, where this was rolled forward from it.
    follows = models.ForeignKey("Version", models.PROTECT, null=True, related_name="followers")
    # The example that this was loaded from, so that it is loaded once.
    example = models.CharField(max_length=100, blank=True)
    # Why its inputs cannot change, where another record rests on them.
    frozen = models.CharField(max_length=300, blank=True)
    # The withdrawn determination that this one corrects.
    replaces = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")
    withdrawn_at = models.DateTimeField(null=True)
    withdrawal_reason = models.CharField(max_length=300, blank=True)

    def get_absolute_url(self) -> str:
        return reverse("determination", args=[self.slug])

    @property
    def withdrawal(self) -> str:
        """When and why it was withdrawn, or nothing."""
        if self.withdrawn_at is None:
            return ""
        day = timezone.localdate(self.withdrawn_at)
        return f"Withdrawn on {day.day} {day:%B %Y}. {self.withdrawal_reason}".strip()


class SpentRevision(models.Model):
    """The highest revision of anything discarded from a version's address.

    What replaces it counts on from there, so that an old `If-Match` can never fit again.
    """

    address = models.CharField(primary_key=True, max_length=120)
    revision = models.PositiveIntegerField(default=0)


class Version(models.Model):
    class Stage(models.TextChoices):
        DRAFT = "draft"
        FINAL = "final"
        AMENDED: Any = "amended", "Amended final"

    class State(models.TextChoices):
        EDITING = "editing"
        IN_REVIEW: Any = "in_review", "In review"
        PUBLISHED = "published"

    determination = models.ForeignKey(Determination, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    stage = models.CharField(max_length=10, choices=Stage, default=Stage.DRAFT)
    state = models.CharField(max_length=10, choices=State, default=State.EDITING)
    # Goes up with every edit, so that a stale form or review can be told from a fresh one.
    revision = models.PositiveIntegerField(default=1)

    title = models.CharField(max_length=200)
    note = models.TextField(blank=True)
    jurisdiction = models.CharField(max_length=200, blank=True)
    subject = models.CharField(max_length=200, blank=True)
    year = models.CharField(max_length=7, blank=True)
    legal_basis = models.TextField(blank=True)
    reasons = models.TextField(blank=True)
    findings = models.TextField(blank=True)
    effective_from = models.DateField(null=True, blank=True)
    consultation_closes = models.DateField(null=True, blank=True)

    # While it is in review: the digest of what was submitted, and the doubts settled then.
    submitted_digest = models.CharField(max_length=64, blank=True)
    settled = models.JSONField(default=dict)
    # Confidential values and rows that have been taken out, by kind.
    former_secrets = models.JSONField(default=dict)

    # Everyone who edited or submitted this version, none of whom may publish it.
    contributors = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="+")
    published_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    published_at = models.DateTimeField(null=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["determination", "number"], name="one_number")
        ]

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.refuse_if_published()
        if self._state.adding:
            self.revision += self.spent_revision()
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return self.url("version")

    def delete(self, *args: Any, **kwargs: Any) -> Any:
        self.refuse_if_published()
        return super().delete(*args, **kwargs)

    def url(self, name: str, *more: object) -> str:
        return reverse(name, args=[self.determination.slug, self.number, *more])

    @property
    def is_published(self) -> bool:
        return bool(self.state == self.State.PUBLISHED)

    @property
    def standing(self) -> str:
        """Its stage, unless it has been withdrawn."""
        return "Withdrawn" if self.determination.withdrawn_at else str(self.get_stage_display())

    @property
    def consultation_has_closed(self) -> bool:
        return bool(self.consultation_closes and self.consultation_closes < timezone.localdate())

    def spent_revision(self) -> int:
        spent = SpentRevision.objects.filter(address=self._address).first()
        return spent.revision if spent else 0

    def spend_revision(self, revision: int) -> None:
        highest = {"revision": max(revision, self.spent_revision())}
        SpentRevision.objects.update_or_create(address=self._address, defaults=highest)

    @property
    def _address(self) -> str:
        return f"{self.determination.slug}/{self.number}"

    def superseded_by(self) -> "Version | None":
        """The current version, if it is not this one."""
        later = self.determination.versions.filter(
            state=self.State.PUBLISHED, number__gt=self.number
        )
        return later.last()

    def possible_stages(self) -> list[str]:
        settled = self.determination.versions.filter(number__lt=self.number).exclude(
            stage=self.Stage.DRAFT
        )
        return [self.Stage.AMENDED] if settled.exists() else [self.Stage.DRAFT, self.Stage.FINAL]

    def earlier(self) -> "dict[str, Version]":
        """The published versions to compare this with: the one before, and last year's."""
        found = {}
        replaced = Version.objects.filter(
            determination=self.determination.replaces_id, state=self.State.PUBLISHED
        )
        before = self.determination.versions.filter(number__lt=self.number).last()
        if previous := before or (self.determination.replaces_id and replaced.last()):
            found["previous"] = previous
        if last_year := self.last_year():
            found["last-year"] = last_year
        return found

    def last_year(self, as_at: datetime | None = None) -> "Version | None":
        """The latest published version of last year's determination: now, or `as_at` a time."""
        published = Version.objects.filter(state=self.State.PUBLISHED)
        if as_at:
            published = published.filter(published_at__lte=as_at)
        follows = self.determination.follows
        found = follows.determination_id if follows else self._namesake(published)
        versions = published.select_related("determination")
        return versions.filter(determination=found).last() if found else None

    def _namesake(self, published: models.QuerySet) -> int | None:
        """The id of the one determination that had this title last year.

        A script makes each year's afresh, and so leaves nothing else to join them by.
        """
        if not self.year:
            return None
        others = published.filter(
            jurisdiction=self.jurisdiction, year__startswith=str(int(self.year[:4]) - 1)
        ).exclude(determination=self.determination_id)
        found = {
            determination
            for determination, year, title in others.values_list("determination", "year", "title")
            if next_year(year) == self.year and title.replace(year, self.year) == self.title
        }
        return found.pop() if len(found) == 1 else None

    def overtaken_by(self) -> "Version | None":
        """Last year's latest version, if this year was rolled forward from an earlier one.

        It stops counting once a version of this year has been published in the knowledge of it.
        """
        follows = self.determination.follows
        latest = follows.superseded_by() if follows else None
        if latest and self.determination.versions.filter(published_at__gt=latest.published_at):
            return None
        return latest

    def refuse_if_published(self) -> None:
        if self.pk and Version.objects.filter(pk=self.pk, state=self.State.PUBLISHED).exists():
            raise Frozen

    def locked(self) -> "Version":
        """A fresh copy, held until the transaction ends. Every change to a version starts here."""
        versions = Version.objects.select_for_update(of=["self"]).select_related("determination")
        return versions.get(pk=self.pk)


class Snapshot(models.Model):
    """A published version's two editions, as JSON text, which keeps its order on any database."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    version = models.OneToOneField(Version, models.PROTECT, related_name="snapshot")
    format = models.PositiveIntegerField()
    full = models.TextField()
    public = models.TextField()
    # Its `Seal` as JSON, that seal's digest and place in the chain, and the full edition's salt.
    seal = models.TextField(blank=True)
    digest = models.CharField(max_length=64, blank=True)
    sequence = models.PositiveIntegerField(null=True, unique=True)
    salt = models.CharField(max_length=64, blank=True)

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise Frozen
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> Any:
        raise Frozen


class Change(models.Model):
    """One entry in a version's log. `details` holds [what, before, after] for each difference."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="changes")
    who = models.CharField(max_length=150)
    at = models.DateTimeField(auto_now_add=True)
    action = models.CharField(max_length=300)
    comment = models.TextField(blank=True)
    details = models.JSONField(default=list)

    class Meta:
        ordering = ["-id"]
