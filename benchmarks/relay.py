"""A relay on loopback that counts what the dashboard sends to a browser, compressed as it travels."""

import re
import select
import socket
import socketserver
import threading
from collections import Counter
from contextlib import contextmanager, suppress

_KINDS = {b"streets": "street tiles", b"component": "the map's frame", b"_stcore/stream": "the page and its routes"}


@contextmanager
def counting_relay(server_port):
    """Gives the relay's port, and the bytes received so far by kind of request."""
    received = Counter()

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with socket.create_connection(("127.0.0.1", server_port)) as server, suppress(OSError):
                kind = ""
                while True:
                    source = select.select([self.request, server], [], [])[0][0]
                    if not (data := source.recv(65536)):
                        return
                    if source is server:
                        received[kind] += len(data)
                    elif asked := re.match(rb"GET /(\S*)", data):
                        kind = next(
                            (name for path, name in _KINDS.items() if asked[1].startswith(path)), "Streamlit's own"
                        )
                    (self.request if source is server else server).sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        relay.daemon_threads, relay.block_on_close = True, False
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        yield relay.server_address[1], received
        relay.shutdown()
