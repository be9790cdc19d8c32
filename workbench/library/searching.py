"""Finding a dataset by its name, its files, its region or a year that it covers."""

import re
from collections.abc import Mapping

from determinations.models import Dataset
from marketdata.calendar import REGIONS
from workbench.library.uses import use_counts


class Shelf:
    """Every dataset, newest first, each with the count of its `uses`."""

    def __init__(self) -> None:
        self.datasets, counts = list(Dataset.objects.defer("packed")), use_counts()
        for dataset in self.datasets:
            dataset.uses = counts[dataset.pk]

    @property
    def kinds(self) -> list[str]:
        return sorted({dataset.title for dataset in self.datasets})

    @property
    def regions(self) -> list[str]:
        return sorted({region for dataset in self.datasets for region in _regions(dataset)})

    def search(self, query: Mapping[str, str]) -> list[Dataset]:
        words = query.get("q", "").casefold().split()
        kind, region, used = (query.get(name) for name in ("kind", "region", "used"))
        return [
            dataset
            for dataset in self.datasets
            if (not kind or dataset.title == kind)
            and (not region or region in _regions(dataset))
            and (not used or bool(dataset.uses) == (used == "yes"))
            and (not words or all(map(_text(dataset).__contains__, words)))
        ]


def _regions(dataset: Dataset) -> list[str]:
    return list((dataset.summary or {}).get("regions", ()))


def _text(dataset: Dataset) -> str:
    ends = [int(year) for year in re.findall(r"\b\d{4}\b", dataset.span)]
    parts = [
        *(dataset.title, dataset.describe(), dataset.uploaded_by),
        *(file["name"] for file in dataset.files),
        *(REGIONS.get(region, "") for region in _regions(dataset)),
        *map(str, range(min(ends), max(ends)) if ends else ()),
    ]
    return " ".join(parts).casefold()
