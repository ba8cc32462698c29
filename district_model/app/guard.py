"""The app answers only its own page, in the browser that was given its token."""

from dataclasses import dataclass, field
from secrets import compare_digest, token_urlsafe

from flask import Response, request

from district_model.app.speech import Refusal
from district_model.core.messages import N_

LOOPBACK = "127.0.0.1"
OWN_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; frame-src 'self'; "
    "form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
)
# The sandbox gives a report an origin of its own, so its scripts draw and print, and cannot call the app.
REPORT_POLICY = (
    "sandbox allow-scripts allow-modals; default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
    "img-src data: blob:; form-action 'none'; base-uri 'none'; frame-ancestors 'self'"
)
HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
STRANGER = N_("This page answers only the window that district-model has opened. Start district-model again.")


@dataclass(frozen=True)
class Guard:
    port: int
    token: str = field(default_factory=token_urlsafe)

    @property
    def origin(self) -> str:
        return f"http://{LOOPBACK}:{self.port}"

    @property
    def address(self) -> str:
        return f"{self.origin}/?token={self.token}"

    @property
    def cookie(self) -> str:
        """A browser shares its cookies among all ports, and two apps may be open."""
        return f"district-model-{self.port}"

    def admit(self) -> None:
        headers, only_reads = request.headers, request.method in ("GET", "HEAD")
        is_own = (
            f"http://{headers.get('Host')}" == self.origin
            and headers.get("Origin", self.origin if only_reads else None) == self.origin
            and headers.get("Sec-Fetch-Site", "none") in ("same-origin", "none")
        )
        if not (is_own and (self._enters() or self._is_token(request.cookies.get(self.cookie)))):
            raise Refusal(STRANGER, 403)

    def seal(self, response: Response) -> Response:
        response.headers.update(HEADERS)
        response.headers.setdefault("Content-Security-Policy", OWN_POLICY)
        if self._enters() and response.status_code < 400:
            response.set_cookie(self.cookie, self.token, httponly=True, samesite="Strict")
        return response

    def _enters(self) -> bool:
        return request.path == "/" and self._is_token(request.args.get("token"))

    def _is_token(self, shown: str | None) -> bool:
        return compare_digest((shown or "").encode(errors="replace"), self.token.encode())
