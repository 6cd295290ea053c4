"""A loopback server whose tokens Authlib grants and checks. It prints its port."""
import gzip
import os
import wsgiref.simple_server

os.environ["AUTHLIB_INSECURE_TRANSPORT"] = "1"

import flask
from authlib.integrations.flask_oauth2 import AuthorizationServer, ResourceProtector, current_token
from authlib.oauth2.rfc6749 import ClientMixin, TokenMixin, grants
from authlib.oauth2.rfc6750 import BearerTokenValidator

SECRETS = {"shop": "s3cret", "my shop": "s3/c+r=t:é"}
TOKENS = {}


class Shop(ClientMixin):
    def __init__(self, name):
        self.name = name

    def check_client_secret(self, secret):
        return secret == SECRETS.get(self.name)

    def check_endpoint_auth_method(self, method, endpoint):
        return True

    def check_grant_type(self, grant_type):
        return grant_type == "client_credentials"

    def get_allowed_scope(self, scope):
        return scope


class Token(TokenMixin):
    def __init__(self, scope):
        self.scope = scope
        self.number = len(TOKENS) + 1
        self.revoked = False

    def get_scope(self):
        return self.scope

    def is_expired(self):
        return False

    def is_revoked(self):
        return self.revoked


class Grant(grants.ClientCredentialsGrant):
    TOKEN_ENDPOINT_AUTH_METHODS = ["client_secret_basic", "client_secret_post"]


class Validator(BearerTokenValidator):
    def authenticate_token(self, text):
        return TOKENS.get(text)


def save(token, request):
    TOKENS[token["access_token"]] = Token(token.get("scope"))


app = flask.Flask(__name__)
authority = AuthorizationServer(app, Shop, save)
authority.register_grant(Grant)
protected = ResourceProtector()
protected.register_token_validator(Validator())


@app.post("/token")
def grant():
    response = authority.create_token_response()
    if "gzip" in flask.request.headers.get("Accept-Encoding", ""):
        response.data = gzip.compress(response.data)
        response.content_encoding = "gzip"
    return response


@app.get("/orders")
@protected("orders")
def orders():
    return str(current_token.number)


@app.post("/revoke")
@protected()
def revoke():
    TOKENS[flask.request.headers["Authorization"].split()[1]].revoked = True
    return ""


server = wsgiref.simple_server.make_server("127.0.0.1", 0, app)
print(server.server_port, flush=True)
server.serve_forever()
