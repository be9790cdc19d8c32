"""Every way in which staff can replace the table of a `mark-up` component."""

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support import all_text


def _post(staff, version, data):
    component = version.components.get(key="quote")
    form = {"component-revision": component.revision, "margin": "10", "calculate": ""}
    return staff.post(version.url("edit-component", "quote"), form | data, follow=True)


def by_form(staff, api, version, rows):
    """As if each row were typed over the one that stood in its place."""
    before = version.components.get(key="quote").inputs["items"]
    data = {"items.rows": len(rows), "items.origins": ",".join(map(str, range(len(before))))}
    for index, (item, cost) in enumerate(rows):
        data |= {f"items.{index}.item": item, f"items.{index}.cost": cost}
    return _post(staff, version, data)


def by_paste(staff, api, version, rows):
    block = "\n".join("\t".join(row) for row in [("Item", "Cost"), *rows])
    return _post(staff, version, {"items.paste": block})


def by_file(staff, api, version, rows):
    content = "\n".join(",".join(row) for row in [("item", "cost"), *rows]) + "\n"
    return _post(staff, version, {"items.files": SimpleUploadedFile("items.csv", content.encode())})


def _put(api, version, rows, *, echo):
    url = version.url("api-component", "quote")
    read = api.get(url)
    inputs = read.json()["inputs"] | {"items": as_items(rows)}
    body = (read.json() if echo else {}) | {"inputs": inputs}
    answer = api.put(url, body, "application/json", headers={"If-Match": read["ETag"]})
    api.post(version.url("api-calculate"))
    return answer


def by_put(staff, api, version, rows):
    return _put(api, version, rows, echo=False)


def by_put_of_all_that_was_read(staff, api, version, rows):
    return _put(api, version, rows, echo=True)


WAYS = [by_form, by_paste, by_file, by_put, by_put_of_all_that_was_read]


def as_items(rows):
    return [{"item": item, "cost": cost} for item, cost in rows]


def submit(api, version, *settled):
    return api.post(version.url("api-submit"), {"settled": settled}, "application/json")


def public_text(client, version, routes=("api-version", "version", "workbook", "bundle")):
    """Without thousands separators, so that a number reads the same however it is shown."""
    urls = [*map(version.url, routes), version.url("component", "quote")]
    answers = [client.get(url) for url in urls]
    assert {answer.status_code for answer in answers} == {200}
    return "\n".join(all_text(answer.content) for answer in answers).replace(",", "")
