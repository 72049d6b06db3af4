"""The whole sign-in against our mock provider, with the gate in place of a browser's server."""

import time
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import parse_qsl, urlsplit

import pytest
from starlette.responses import PlainTextResponse

from modtop._errors import InputError
from modtop._server.gate import Gate
from modtop._store.access import holder_of, sign_in_method
from modtop._store.accounts import audit
from modtop._store.accounts.actor import acting
from modtop._store.accounts.management import add_account, remove_account, set_role
from modtop._store.accounts.passwords import PASS_SECONDS
from tests.browser.open_id_provider import open_id_provider, use_provider, verified
from tests.server.asgi import answer

DASHBOARD = "https://127.0.0.1"
PLANNER = "planner@example.org"
ENTRA = {"oid": "0a1b-2c3d", "preferred_username": PLANNER}


@pytest.fixture(scope="module")
def running_provider():
    with open_id_provider() as provider:
        yield provider


@pytest.fixture
def provider(running_provider, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    running_provider.user_info, running_provider.metadata = {}, {}
    # Loading the authorities' certificates for each request would take most of these tests' time.
    monkeypatch.setattr("ssl.SSLContext.load_verify_locations", lambda *args, **kwargs: None)
    use_provider(running_provider, DASHBOARD)
    return running_provider


@pytest.fixture
def gate():
    return Gate(PlainTextResponse("patients"))


def sign_in(gate, provider, claims, path="/", same_browser=True):
    provider.claims = claims
    begun = answer(gate, path, form=b"")
    with closing(HTTPConnection("127.0.0.1", provider.server_port)) as connection:
        connection.request("GET", dict(begun.headers)["location"].removeprefix(provider.url))
        back = urlsplit(connection.getresponse().headers["Location"])
    return answer(gate, back.path, query=back.query, cookie=begun.cookies if same_browser else "")


def holder(signed_in):
    return holder_of(sign_in_method(), signed_in.cookies.partition(";")[0].removeprefix("modtop_pass="))


def test_tokens_of_real_size_leave_one_small_secure_cookie_for_a_working_day(gate, provider, monkeypatch):
    signed_in = sign_in(gate, provider, verified(PLANNER) | {"groups": [f"group-{n}" for n in range(200)]}, "/history")
    assert (signed_in.status, dict(signed_in.headers)["location"]) == (303, "/history")
    assert sum(len(name + value) for name, value in signed_in.headers) < 1000  # nginx answers 502 above 4,096
    cookie = next(value for _name, value in signed_in.headers if value.startswith("modtop_pass"))
    assert all(flag in cookie for flag in ("Secure", "HttpOnly", f"Max-Age={PASS_SECONDS}"))
    assert answer(gate, "/media/a.csv", cookie=signed_in.cookies).text == "patients"
    provider.metadata = {"end_session_endpoint": f"{provider.url}/end"}
    other = sign_in(gate, provider, verified(PLANNER) | {"groups": "g" * 4000})
    assert len(dict(answer(gate, "/sign-out", cookie=other.cookies).headers)["location"]) < 1000
    monkeypatch.setattr(time, "time", lambda now=time.time(): now + PASS_SECONDS + 5)  # noqa: B008
    assert answer(gate, cookie=signed_in.cookies).status == 401


def test_a_stranger_gets_nothing_of_the_dashboard_and_loses_old_token_cookies(gate, provider):
    assert {answer(gate, path).status for path in ("/", "/history", "/static/a.js", "/auth/login")} == {401}
    assert answer(gate, "/_stcore/stream", kind="websocket").status is None
    assert answer(gate, cookie="_streamlit_user_tokens_1=x").cookies == '_streamlit_user_tokens_1=""'


@pytest.mark.parametrize("verdict", [{}, {"email_verified": False}, {"email_verified": "false"}])
def test_an_address_that_the_provider_does_not_vouch_for_lets_nobody_in(gate, provider, verdict):
    use_provider(provider, DASHBOARD, [PLANNER, "@example.org"])
    refused = sign_in(gate, provider, {"email": PLANNER, "upn": PLANNER, **verdict})
    assert refused.status == 403 and "modtop_pass" not in refused.cookies
    assert [(event.act, event.refused) for event in audit.events()] == [("SIGN_IN", True)]


def test_a_token_without_an_address_is_admitted_by_the_id_that_its_user_is_shown(gate, provider):
    assert ">id:0a1b-2c3d<" in sign_in(gate, provider, ENTRA).text
    use_provider(provider, DASHBOARD, ["id:0a1b-2c3d"])
    assert holder(sign_in(gate, provider, ENTRA)).role == "planner"


def test_an_address_left_out_of_the_token_is_asked_of_the_provider(gate, provider):
    provider.user_info = verified(PLANNER)
    assert holder(sign_in(gate, provider, {})).name == PLANNER
    provider.user_info = verified(PLANNER) | {"sub": "someone else"}
    assert sign_in(gate, provider, {}).status == 403
    provider.user_info = {"email": PLANNER}
    assert sign_in(gate, provider, {"email_verified": True}).status == 403


@pytest.mark.parametrize(
    ("claims", "trusted", "role"),
    [
        (verified("Planner@Example.org"), [], "planner"),
        (verified("anyone@health.example"), [], "planner"),
        (verified("anyone@nothealth.example"), [], None),
        ({"email": PLANNER, "xms_edov": True}, [], "planner"),
        (ENTRA, [], None),
        (ENTRA, ["preferred_username"], "planner"),
        ({"email": PLANNER}, ["email"], "planner"),
        ({"email": PLANNER, "email_verified": False}, ["email"], None),
        ({"sub": PLANNER}, [], None),
        ({"sub": "Abc"}, [], "planner"),
        ({"sub": "abc"}, [], None),
        ({"oid": "Bare"}, [], "planner"),
        ({"email": [PLANNER], "email_verified": True}, [], None),
    ],
)
def test_which_claims_decide(provider, claims, trusted, role):
    use_provider(provider, DASHBOARD, [PLANNER, "@health.example", "id:Abc", "Bare"], f"trusted_claims = {trusted}")
    assert sign_in_method().actor({"sub": "1"} | claims).role == role


@pytest.mark.parametrize("fault", [{"aud": "another"}, {"iss": "another"}, {"nonce": "another"}, {"exp": 1}])
def test_a_token_that_is_not_for_this_sign_in_is_refused(gate, provider, fault):
    assert sign_in(gate, provider, verified(PLANNER) | fault).status == 401


def test_the_answer_counts_only_in_the_browser_that_asked(gate, provider):
    assert sign_in(gate, provider, verified(PLANNER), same_browser=False).status == 401


def test_roles_apply_at_once_and_the_most_specific_wins(gate, provider):
    add_account("@example.org", "read-only")
    planner, other = (sign_in(gate, provider, verified(email)) for email in (PLANNER, "desk@example.org"))
    assert [holder(planner).role, holder(other).role] == ["planner", "read-only"]
    with acting(holder(planner)):
        add_account("Desk@example.org", "call-taker")
        assert holder(other).role == "call-taker"
        set_role("desk@example.org", "planner")
        with pytest.raises(InputError, match="your own role"):
            add_account("id:1", "read-only")
        with pytest.raises(InputError, match="e-mail address"):
            add_account("desk", "read-only")
        remove_account("desk@example.org")
        remove_account("@example.org")
    assert answer(gate, cookie=other.cookies).status == 401
    with pytest.raises(InputError, match="At least one"):
        add_account(PLANNER, "read-only")


def test_pkce_and_signing_out_at_the_provider(gate, provider):
    provider.metadata = {"end_session_endpoint": f"{provider.url}/end", "code_challenge_methods_supported": ["S256"]}
    cookie = sign_in(gate, provider, verified(PLANNER)).cookies
    assert provider.asked["code_challenge"] and provider.redeemed["code_verifier"]
    end = urlsplit(dict(answer(gate, "/sign-out", cookie=cookie).headers)["location"])
    assert (end.path, dict(parse_qsl(end.query))["id_token_hint"]) == ("/end", provider.id_token)
    assert answer(gate, cookie=cookie).status == 401
    assert answer(gate, "/oauth2callback").status == 303


def test_a_provider_that_gives_no_settings_is_named(gate, provider):
    provider.metadata = {"authorization_endpoint": None}
    assert "cannot be reached" in answer(gate, form=b"").text
