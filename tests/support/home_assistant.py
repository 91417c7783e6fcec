"""A stand-in on loopback for Home Assistant's REST API, which answers as release 2024.3 does."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

TOKEN = "a-token-for-tests"


class HomeAssistant(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url, self.calls = f"http://127.0.0.1:{self.server_port}", []
        self.states = {"light.bed": "off", "light.gone": "unavailable", "cover.door": "closed"}
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def answer(self, path, body):
        states = {x: {"entity_id": x, "state": y, "attributes": {}} for x, y in self.states.items()}
        if path == "/api/states":
            return 200, list(states.values())
        if (entity := path.removeprefix("/api/states/")) != path:
            return (200, states[entity]) if entity in states else (404, {})
        if not path.endswith(("toggle", "turn_off")):
            return 400, {}
        self.calls.append(entity := json.loads(body)["entity_id"])
        if entity == "light.bed":
            is_on = path.endswith("toggle") and self.states[entity] == "off"
            self.states[entity] = "on" if is_on else "off"
        return 200, []


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        is_known = self.headers.get("Authorization") == f"Bearer {TOKEN}"
        status, answer = self.server.answer(self.path, body) if is_known else (401, {})
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    do_POST = do_GET

    def log_message(self, *_):
        pass
