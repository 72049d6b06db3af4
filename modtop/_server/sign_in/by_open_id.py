"""Signing in through an OpenID Connect provider, by Authlib's authorization code flow.

Streamlit's `st.login` would keep both tokens in the browser for 30 days, in cookies that are not Secure and are too
large for a proxy's usual buffers. Here the browser gets only a pass, as it does for a password.
"""

import asyncio
import logging
from typing import Any
from urllib.parse import urlsplit

from itsdangerous import BadData
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response

from modtop._i18n import _
from modtop._server.sign_in.pages import provider_page, turned_away_page
from modtop._server.sign_in.passes import is_over_tls, sender_of, signed_in
from modtop._store.accounts.actor import Actor
from modtop._store.accounts.open_id import OpenId, ids_in
from modtop._store.accounts.roles import Act

CALLBACK_PATH = "/oauth2callback"
_ATTEMPT_COOKIE = "modtop_attempt"  # ties the provider's answer to the browser that asked
_ATTEMPT_SECONDS = 900
_LONGEST_HINT = 3000  # it goes in a header, and nginx by default has 4,096 bytes for them all
_LOGGER = logging.getLogger(__name__)


class OpenIdSignIn:
    """Any failure of the provider, the network or a token ends in a page that offers to try again."""

    def __init__(self) -> None:
        self._id_tokens: dict[str, str] = {}  # by actor's name; some providers want it back to sign them out

    async def begin(self, request: Request, open_id: OpenId) -> Response:
        request.scope["session"] = {}  # where Authlib keeps the state, the nonce and the PKCE verifier
        try:
            client = await _client(open_id)
            response = await client.authorize_redirect(request, _redirect_uri(request, open_id))
        except Exception:
            _LOGGER.exception("The OpenID provider could not be reached.")
            return provider_page(503, _("The sign-in provider cannot be reached. Try again."))
        attempt = open_id.signer("attempt").dumps([request.scope["path"], request.session])
        secure = _is_secure(request, open_id)
        response.set_cookie(_ATTEMPT_COOKIE, attempt, _ATTEMPT_SECONDS, httponly=True, secure=secure)
        return response

    async def finish(self, request: Request, open_id: OpenId) -> Response:
        if not request.query_params.keys() & {"code", "error"}:  # back from signing out at the provider
            return RedirectResponse("/", 303)
        try:
            attempt = request.cookies.get(_ATTEMPT_COOKIE, "")
            path, request.scope["session"] = open_id.signer("attempt").loads(attempt, max_age=_ATTEMPT_SECONDS)
        except BadData:
            return provider_page(401, _("The sign-in did not succeed. Try again."))
        try:
            claims, id_token = await _claims(request, open_id)
        except Exception:
            _LOGGER.exception("The OpenID provider's answer was not accepted.")
            return provider_page(401, _("The sign-in did not succeed. Try again."))
        actor = open_id.actor(claims)
        await asyncio.to_thread(actor.log, Act.SIGN_IN, sender_of(request), refused=actor.role is None)
        if actor.role is None:
            response: Response = turned_away_page((open_id.addresses_in(claims) or ids_in(claims))[:1])
        else:
            self._id_tokens[actor.name] = id_token if len(id_token) <= _LONGEST_HINT else ""
            response = signed_in(open_id.new_pass(claims), path, _is_secure(request, open_id))
        response.delete_cookie(_ATTEMPT_COOKIE)
        return response

    async def sign_out_address(self, request: Request, open_id: OpenId, actor: Actor) -> str:
        """Where the provider ends its own session, so that the next person at this computer is asked who they are."""
        hint = self._id_tokens.pop(actor.name, None) or None
        try:
            client = await _client(open_id)
            if not client.server_metadata.get("end_session_endpoint"):
                return "/"
            found = await client.create_logout_url(_redirect_uri(request, open_id), hint, client_id=client.client_id)
        except Exception:
            _LOGGER.exception("The OpenID provider could not be reached.")
            return "/"
        return found["url"]


async def _client(open_id: OpenId) -> Any:
    from authlib.integrations.starlette_client import OAuth  # slow to import, and most offices never need it

    settings = {key: open_id.provider[key] for key in ("client_id", "client_secret", "server_metadata_url")}
    options = {"scope": "openid email profile", "prompt": "select_account"} | open_id.provider.get("client_kwargs", {})
    client = OAuth().register("provider", **settings, client_kwargs=options)
    if "S256" in ((await client.load_server_metadata()).get("code_challenge_methods_supported") or ()):
        client.client_kwargs["code_challenge_method"] = "S256"
    return client


async def _claims(request: Request, open_id: OpenId) -> tuple[dict[str, Any], str]:
    """The claims of the ID token, which Authlib has checked, and the token itself."""
    client = await _client(open_id)
    token = await client.authorize_access_token(request)
    claims = dict(token["userinfo"])
    # The standard lets a provider leave the address out of the token, and give it only when asked.
    if not open_id.addresses_in(claims) and client.server_metadata.get("userinfo_endpoint"):
        try:
            asked = dict(await client.userinfo(token=token))
        except Exception:  # the token's id may be enough
            _LOGGER.exception("The OpenID provider gave no user information.")
            asked = {}
        adds_something = "email_verified" in asked or not claims.get("email")
        if asked.get("sub") == claims["sub"] and asked.get("email") and adds_something:
            # Replaced together, so that a verdict on one address never vouches for another.
            claims |= {name: asked.get(name) for name in ("email", "email_verified", "xms_edov")}
    return claims, token["id_token"]


def _redirect_uri(request: Request, open_id: OpenId) -> str:
    _host, port = request.scope.get("server") or ("", "")
    return open_id.provider["redirect_uri"].replace("{port}", str(port))


def _is_secure(request: Request, open_id: OpenId) -> bool:
    return is_over_tls(request) or urlsplit(open_id.provider["redirect_uri"]).scheme == "https"
