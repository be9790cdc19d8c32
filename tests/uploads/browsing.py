"""Posting a page's form back as a browser would."""

from html.parser import HTMLParser

from django.core.files.uploadedfile import SimpleUploadedFile


class Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.open = {}, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag != "option" and "name" not in given:
            return
        if tag == "input" and given.get("type") not in ("radio", "checkbox", "file"):
            self.values[given["name"]] = given.get("value") or ""
        elif tag in ("select", "textarea"):
            self.open, self.values[given["name"]] = (tag, given["name"]), ""
        elif tag == "option" and "selected" in given:
            self.values[self.open[1]] = given.get("value", "")

    def handle_data(self, text):
        if self.open and self.open[0] == "textarea":
            self.values[self.open[1]] += text

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open = None


def fields(response):
    parser = Fields()
    parser.feed(response.text)
    return parser.values


def resubmit(client, response, changes):
    return client.post(response.request["PATH_INFO"], fields(response) | changes)


def upload(content, name="data.csv"):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
