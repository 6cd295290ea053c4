"""A loopback server whose connections gss-ntlmssp authenticates. It prints its port."""
import base64
import http.server

import gssapi

NTLM = gssapi.OID.from_int_seq("1.3.6.1.4.1.311.2.2.10")
CREDENTIALS = gssapi.Credentials(
    name=gssapi.Name("HTTP@localhost", gssapi.NameType.hostbased_service), usage="accept", mechs=[NTLM])


class Connection(http.server.BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    context = None
    user = None
    handshakes = 0

    def read_body(self):
        if "Transfer-Encoding" not in self.headers:
            return self.rfile.read(int(self.headers.get("Content-Length", 0)))
        body = b""
        while True:
            size = int(self.rfile.readline(), 16)
            body += self.rfile.read(size + 2)[:size]
            if size == 0:
                return body

    def authenticate(self):
        """Returns the challenge to send, or None if the connection has a user."""
        token = base64.b64decode(self.headers.get("Authorization", "")[len("NTLM "):])
        if not token:
            return None if self.user else "NTLM"
        if token[8] == 1:
            self.user = None
            self.handshakes += 1
            self.context = gssapi.SecurityContext(creds=CREDENTIALS, usage="accept")
            return "NTLM " + base64.b64encode(self.context.step(token)).decode()
        try:
            self.context.step(token)
            self.user = str(self.context.initiator_name).rstrip("\0")
            return None
        except (gssapi.exceptions.GSSError, AttributeError):
            return "NTLM"

    def answer(self):
        size = len(self.read_body())
        challenge = self.authenticate()
        text = "who is there?" if challenge else f"{self.user} sent {size} after {self.handshakes}"
        self.send_response(401 if challenge else 200)
        if challenge:
            self.send_header("WWW-Authenticate", "Negotiate")
            self.send_header("WWW-Authenticate", challenge)
        self.send_header("Content-Length", len(text.encode()))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(text.encode())

    do_GET = do_HEAD = do_POST = answer


class Server(http.server.ThreadingHTTPServer):
    request_queue_size = 64


server = Server(("127.0.0.1", 0), Connection)
print(server.server_port, flush=True)
server.serve_forever()
