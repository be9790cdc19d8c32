"""One request to AEMO's site, with limits on time, size and where it may be redirected."""

import time
from email.message import Message
from http.client import HTTPException, HTTPResponse
from typing import IO
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

from determinations.core.calculating.program import VERSION

# Seconds of silence, and seconds in all.
QUIET_SECONDS, WHOLE_SECONDS = 20.0, 60.0
# A month of five-minute rows is about 400 kB.
MOST_BYTES = 10 * 1024**2
PASSING_STATUSES = {408, 425, 429, 500, 502, 503, 504}


class FetchError(Exception):
    """`passing` is whether another try may do better, and `wait` any seconds that AEMO asks for."""

    def __init__(self, cause: str, *, passing: bool, wait: float = 0) -> None:
        super().__init__(cause)
        self.passing, self.wait = passing, wait


class _SameSite(HTTPRedirectHandler):
    def redirect_request(
        self, req: Request, fp: IO[bytes], code: int, msg: str, headers: Message, newurl: str
    ) -> Request | None:
        old, new = urlsplit(req.full_url), urlsplit(newurl)
        site = (old.hostname or "").removeprefix("www.")
        if not f".{new.hostname}".endswith(f".{site}") or new.scheme not in (old.scheme, "https"):
            fp.close()
            elsewhere = f"{new.scheme}://{new.hostname}"
            raise FetchError(f"the site sent the request away to {elsewhere}", passing=False)
        return super().redirect_request(req, fp, code, msg, headers, newurl)  # type: ignore[arg-type]


def get(url: str) -> bytes:
    try:
        request = Request(
            url, headers={"User-Agent": f"Gazettal/{VERSION}", "Accept": "text/csv, */*"}
        )
        with build_opener(_SameSite).open(request, timeout=QUIET_SECONDS) as response:
            return _body(response)
    except HTTPError as error:
        with error:
            raise _refused(error) from None
    except ValueError:
        raise FetchError("the address is not a web address", passing=False) from None
    except (OSError, HTTPException) as error:
        cause = error.reason if isinstance(error, URLError) else error
        if isinstance(cause, TimeoutError):
            raise FetchError("the site did not answer in time", passing=True) from None
        raise FetchError(f"the site could not be reached ({cause})", passing=True) from None


def _refused(error: HTTPError) -> FetchError:
    if error.code == 404:
        return FetchError("AEMO has no such file", passing=False)
    wait = error.headers.get("Retry-After", "")
    return FetchError(
        f"the site answered with error {error.code}",
        passing=error.code in PASSING_STATUSES,
        wait=float(wait) if wait.isdecimal() else 0,
    )


def _body(response: HTTPResponse) -> bytes:
    deadline, content = time.monotonic() + WHOLE_SECONDS, bytearray()
    while block := response.read1(65_536):
        content += block
        if len(content) > MOST_BYTES:
            raise FetchError("the answer is far too large to be a month's file", passing=False)
        if time.monotonic() > deadline:
            raise TimeoutError
    if response.length:
        raise FetchError("the connection closed before the file was whole", passing=True)
    return bytes(content)
