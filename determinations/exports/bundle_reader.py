"""Opening a bundle that someone has downloaded."""

import zipfile
import zlib
from pathlib import Path

from pydantic import BaseModel, ConfigDict, ValidationError

from determinations.core import local
from determinations.core.calculating.exact_json import read_json
from determinations.core.editions.edition import Edition
from determinations.exports.bundle import BUNDLE_FORMAT, FILE, MANIFEST, WORKINGS, not_recalculable
from marketdata.files import File
from workings import Refusal

MOST_UNPACKED_BYTES = 4 * 1024**3


class Manifest(BaseModel):
    model_config = ConfigDict(extra="allow")

    format: int
    program: str
    title: str
    sha256: dict[str, str]
    # Why the publication was withdrawn, if it had been when this was downloaded.
    withdrawal: str = ""


def unzip(path: Path) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            if sum(member.file_size for member in members) > MOST_UNPACKED_BYTES:
                raise Refusal(f"{path} unpacks to more than the limit of 4 GB.")
            if len({member.filename for member in members}) < len(members):
                raise Refusal(f"{path} holds two files of one name.")
            return {member.filename: archive.read(member) for member in members}
    except (OSError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise Refusal(f"{path} cannot be read as a bundle: {error}") from None


def read_manifest(content: bytes, path: Path) -> Manifest:
    try:
        manifest = Manifest.model_validate_json(content)
    except ValidationError:
        raise Refusal(f"{path} is not a Gazettal bundle: it has no readable {MANIFEST}.") from None
    if manifest.format > BUNDLE_FORMAT:
        raise Refusal(
            f"{path} has format {manifest.format}, which needs Gazettal {manifest.program} "
            f"or later."
        )
    return manifest


def _member(files: dict[str, bytes], name: str) -> list[File]:
    if name not in files:
        raise Refusal(f"{name} is not in the bundle.")
    return [File(name, files[name])]


def open_bundle(path: Path) -> local.LocalFile:
    """The components that a bundle can recalculate, with the holidays that they were given."""
    files = unzip(path)
    read_manifest(files.get(MANIFEST, b""), path)
    content = read_json(_member(files, FILE)[0].content, FILE)
    source = local.open_file(content, lambda name: _member(files, name))
    try:
        edition = Edition.model_validate_json(_member(files, WORKINGS)[0].content)
    except ValidationError:
        raise Refusal(f"{path} is damaged: its {WORKINGS} cannot be read.") from None
    source.supplied = {c.key: c.record.supplied for c in edition.components if c.record}
    source.left_out = list(not_recalculable(edition))
    return source
