"""From a request's body to a function's argument, and from its result or refusal to a response."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from dataclasses import asdict
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from reportgen.errors import refusal
from reportgen.workflow.failures import problems_of

LARGEST_REQUEST = 8_000_000
_STATUS = {"changed-meanwhile": 409, "unknown-output": 404, "bad-request": 400, "unexpected": 500}
Body = TypeVar("Body", bound=BaseModel)


async def _body(request: Request, model: type[Body]) -> Body:
    content = b""
    async for chunk in request.stream():
        content += chunk
        if len(content) > LARGEST_REQUEST:
            raise refusal("bad-request", "The request is too large.", remedy="Save more often.")
    try:
        return model.model_validate_json(content)
    except ValidationError:
        raise refusal("bad-request", "The request cannot be read.", remedy="Reload the page.") from None


def route(path: str, work: Callable[[Request], Awaitable[Any]], method: str) -> Route:
    async def answer(request: Request) -> Response:
        try:
            result = await work(request)
            return result if isinstance(result, Response) else JSONResponse(result)
        except Exception as error:
            problems = problems_of(error)
            return JSONResponse({"problems": list(map(asdict, problems))}, _STATUS.get(problems[0].code, 422))

    return Route(path, answer, methods=[method])


def get(path: str, work: Callable[..., Any]) -> Route:
    """`work` is given the variable parts of the path."""
    return route(path, lambda request: run_in_threadpool(work, *request.path_params.values()), "GET")


def post(path: str, model: type[Body], work: Callable[[Body], Any]) -> Route:
    async def answer(request: Request) -> Any:
        return await run_in_threadpool(work, await _body(request, model))

    return route(path, answer, "POST")
