"""What anyone needs to check a publication: the signing key, and the corrections to the methods."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from accounts.access import Rule, access
from determinations.browsing.corrections import corrections
from determinations.browsing.downloads import attachment
from determinations.core.calculating.kinds import KINDS
from determinations.core.editions.seal import as_pem
from determinations.publishing.page_cache import cacheable
from determinations.storage.signing_key import trusted_keys


@access(get=Rule.ANYONE)
def signing_key(request: HttpRequest) -> HttpResponse:
    if not (keys := trusted_keys()):
        raise Http404
    return attachment(b"".join(map(as_pem, keys)), "signing-key.pem", "application/x-pem-file")


@access(get=Rule.ANYONE)
def correction_list(request: HttpRequest) -> HttpResponse:
    found = corrections()
    context = {
        "corrections": [
            (each, [] if len(each.kinds) == len(KINDS) else [KINDS[k].title for k in each.kinds])
            for each in found.corrections
        ],
        "revisions": sorted((KINDS[name].title, n) for name, n in found.revisions.items()),
    }
    return cacheable(render(request, "determinations/corrections.html", context))
