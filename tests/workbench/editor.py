"""Posting the editor's form as its script does."""

import json

from tests.uploads.browsing import fields


class Editor:
    """A form that has been opened, and may be posted much later."""

    def __init__(self, client, version, key="quote", table="items"):
        """`rows` are those of `table`."""
        self.client, self.version, self.key = client, version, key
        self.cells = f"{table}.cells"
        self.url = version.url("edit-component", key)
        self.read(client.get(self.url))

    def read(self, response):
        self.page = response
        # The question about discarding a draft is another form's.
        found = fields(response, scripted=True).items()
        self.data = {name: text for name, text in found if not name.startswith("ask-first.")}
        self.rows = json.loads(self.data[self.cells])

    def typed(self, **changes):
        return self.data | {self.cells: json.dumps(self.rows)} | changes

    def live(self, **changes):
        url = self.version.url("live-answer", self.stored.kind) + f"?key={self.key}&typed=true"
        return self.client.post(url, self.typed(**changes), headers={"X-Background": "1"}).json()

    def save(self, **changes):
        response = self.client.post(self.url, self.typed(**changes) | {"calculate": ""})
        if response.status_code != 302:
            self.read(response)
        return response

    @property
    def stored(self):
        return self.version.components.get(key=self.key)
