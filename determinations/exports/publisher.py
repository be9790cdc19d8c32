"""Whose site this is."""

from typing import NamedTuple

LOGO_TYPES = {
    ".png": "image/png",
    ".jpg": "image/jpeg",
    ".jpeg": "image/jpeg",
    ".svg": "image/svg+xml",
}


class Publisher(NamedTuple):
    name: str = ""
    # The path of a PNG, JPEG or SVG file.
    logo: str = ""
    email: str = ""
    phone: str = ""
    address: str = ""
    website: str = ""

    @property
    def contact(self) -> list[str]:
        return [part for part in (self.address, self.phone, self.email, self.website) if part]
