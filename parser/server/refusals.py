"""How the server says no."""

from http import HTTPStatus

from arcloom.convert.core.errors import ArcloomError


class RefusalError(ArcloomError):
    """A request that gets no result, and the `status` that says why."""

    def __init__(self, cause: str, status: HTTPStatus = HTTPStatus.BAD_REQUEST) -> None:
        super().__init__(cause)
        self.status = status
