"""A web server on loopback, in place of ntfy and Healthchecks."""

import threading
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple


class Request(NamedTuple):
    method: str
    path: str
    text: str
    headers: Message


class WebServer(ThreadingHTTPServer):
    """It replies with `status`, and only while `answers` is set."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url, self.status, self.requests = f"http://127.0.0.1:{self.server_port}", 200, []
        self.answers = threading.Event()
        self.answers.set()
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *_):
        self.stop()

    def stop(self):
        self.answers.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """A client that has given up is no error."""

    @property
    def texts(self):
        return [request.text for request in self.requests if request.method == "POST"]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        text = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        status = self.server.status
        self.server.requests.append(Request(self.command, self.path, text, self.headers))
        self.server.answers.wait()
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    do_POST = do_GET

    def log_message(self, *_):
        pass
