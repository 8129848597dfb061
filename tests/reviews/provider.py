"""A small OpenID Connect provider on loopback. It signs in whoever types an address."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

from joserfc import jwt
from joserfc.jwk import RSAKey


class _Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        address, issuer = urlsplit(self.path), self.server.issuer
        if address.path == "/authorize":
            self._send('<form method="post"><input name="email" aria-label="Address"></form>', "text/html")
        elif address.path == "/keys":
            self._send(json.dumps({"keys": [self.server.key.as_dict(private=False)]}))
        else:
            places = {"authorization_endpoint": "authorize", "token_endpoint": "token", "jwks_uri": "keys"}
            self._send(json.dumps({"issuer": issuer, **{name: f"{issuer}/{path}" for name, path in places.items()}}))

    def do_POST(self):
        address = urlsplit(self.path)
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        if address.path == "/token":
            self._send(json.dumps({"access_token": "unused", "token_type": "Bearer", "id_token": form["code"]}))
            return
        request, now, key = dict(parse_qsl(address.query)), int(time.time()), self.server.key
        claims = {"iss": self.server.issuer, "aud": request["client_id"], "nonce": request["nonce"], "iat": now}
        claims |= {"exp": now + 600, "sub": form["email"], "email": form["email"], "email_verified": True}
        answer = {"code": jwt.encode({"alg": "RS256", "kid": key.kid}, claims, key), "state": request["state"]}
        self.send_response(303)
        self.send_header("Location", f"{request['redirect_uri']}?{urlencode(answer)}")
        self.end_headers()

    def _send(self, text, kind="application/json"):
        self.send_response(200)
        self.send_header("Content-Type", kind)
        self.end_headers()
        self.wfile.write(text.encode())


@contextmanager
def provider():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Provider) as server:
        server.issuer = f"http://127.0.0.1:{server.server_port}"
        server.key = RSAKey.generate_key(2048, auto_kid=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server.issuer
        finally:
            server.shutdown()
