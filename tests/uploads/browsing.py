"""Posting a page's form back as a browser would."""

from django.core.files.uploadedfile import SimpleUploadedFile

from benchmarks.forms import fields


def resubmit(client, response, changes):
    return client.post(response.request["PATH_INFO"], fields(response) | changes)


def upload(content, name="data.csv"):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
