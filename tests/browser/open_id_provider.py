"""An OpenID Connect provider on loopback, which signs in whoever `claims` describes, with tokens of real size."""

import json
import secrets
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import RSAKey

from modtop._paths import home


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        provider, address = self.server, urlsplit(self.path)
        query = dict(parse_qsl(address.query))
        if address.path == "/authorize":
            provider.asked = query
            self.send_response(302)
            self.send_header("Location", f"{query['redirect_uri']}?{urlencode({'code': 'c', 'state': query['state']})}")
            self.end_headers()
        elif address.path == "/keys":
            self._answer({"keys": [provider.key.as_dict(private=False)]})
        elif address.path == "/userinfo":
            self._answer({"sub": "1"} | provider.user_info)
        else:
            paths = {"issuer": "", "authorization_endpoint": "/authorize", "token_endpoint": "/token"}
            paths |= {"jwks_uri": "/keys", "userinfo_endpoint": "/userinfo"}
            self._answer({name: provider.url + path for name, path in paths.items()} | provider.metadata)

    def do_POST(self):
        provider, now = self.server, int(time.time())
        provider.redeemed = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        claims = {"iss": provider.url, "aud": "modtop", "sub": "1", "iat": now, "exp": now + 600}
        claims |= {"nonce": provider.asked["nonce"], "opaque": secrets.token_urlsafe(350), **provider.claims}
        provider.id_token = jwt.encode({"alg": "RS256", "kid": "1"}, claims, provider.key)  # about 1,300 characters
        access_token = secrets.token_urlsafe(1725)  # 2,300
        self._answer({"access_token": access_token, "token_type": "Bearer", "id_token": provider.id_token})

    def log_message(self, *arguments):
        pass

    def _answer(self, document):
        self.send_response(200)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(document).encode())


@contextmanager
def open_id_provider():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as provider:
        provider.url = f"http://127.0.0.1:{provider.server_port}"
        provider.key = RSAKey.generate_key(2048, {"kid": "1"})
        provider.claims, provider.user_info, provider.metadata = {}, {}, {}
        threading.Thread(target=provider.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield provider
        finally:
            provider.shutdown()


def verified(email):
    return {"email": email, "email_verified": True}


def use_provider(provider, dashboard, allowed=("planner@example.org",), more=""):
    """Writes openid.toml. Without `more`, it has only the keys of the first release."""
    home().mkdir(exist_ok=True)
    (home() / "openid.toml").write_text(f"""
        redirect_uri = "{dashboard}/oauth2callback"
        cookie_secret = "{"s" * 32}"
        client_id = "modtop"
        client_secret = "secret"
        server_metadata_url = "{provider.url}/metadata"
        allowed = {json.dumps(allowed)}
        {more}
    """)
