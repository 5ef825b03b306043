"""moto's S3 on loopback, in a thread of the test's own process."""

import logging
import re
import secrets
import threading
from contextlib import contextmanager


class StandIn:
    def __init__(self):
        self.bucket = f"test-{secrets.token_hex(4)}"
        self.writers = []  # The access key of each write.
        self.before_write = lambda key: None  # It may wait, or give a status to answer with.

    def variables(self, access_key="site"):
        return {
            "TARYFA_S3_ENDPOINT": self.endpoint,
            "TARYFA_S3_BUCKET": f"{self.bucket}/taryfa",
            "TARYFA_S3_ACCESS_KEY": access_key,
            "TARYFA_S3_SECRET_KEY": "made-up secret",
        }

    def __call__(self, environ, start_response):
        if environ["REQUEST_METHOD"] == "PUT":
            key = re.search(r"Credential=(\w+)", environ["HTTP_AUTHORIZATION"])[1]
            self.writers.append(key)
            if status := self.before_write(key):
                environ["wsgi.input"].read(int(environ["CONTENT_LENGTH"]))
                start_response(status, [])
                return [b"<Error><Code>AccessDenied</Code></Error>"]
        return self.moto(environ, start_response)


@contextmanager
def running():
    from moto.core import DEFAULT_ACCOUNT_ID  # Slow to import.
    from moto.moto_server.werkzeug_app import create_backend_app
    from moto.s3.models import s3_backends
    from werkzeug.serving import make_server

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    stand_in = StandIn()
    stand_in.moto = create_backend_app("s3")
    s3_backends[DEFAULT_ACCOUNT_ID]["aws"].create_bucket(stand_in.bucket, "us-east-1")
    server = make_server("127.0.0.1", 0, stand_in, threaded=True)
    stand_in.endpoint = f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    try:
        yield stand_in
    finally:
        server.shutdown()
        server.server_close()
