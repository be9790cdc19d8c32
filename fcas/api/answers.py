from pydantic import BaseModel
from rest_framework.response import Response


def answer(shape: BaseModel, status: int = 200, revision: int | None = None) -> Response:
    headers = {"ETag": f'"{revision}"'} if revision else {}
    return Response(shape.model_dump(mode="json"), status, headers=headers)
