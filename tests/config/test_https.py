"""The site as a reverse proxy with TLS finds it."""

import re
import socket
import sys
from http.client import HTTPConnection

import pytest

from tests.installation import Installation
from tests.support import ROOT


def get(port, path, **headers):
    site = HTTPConnection("127.0.0.1", port, timeout=30)
    try:
        site.request("GET", path, headers={name.replace("_", "-"): value for name, value in headers.items()})
        return site.getresponse()
    finally:
        site.close()


@pytest.mark.processes
def test_the_deployment_check_is_clean_and_boto3_stays_unloaded(tmp_path):
    program = [sys.executable, "-X", "importtime", str(ROOT / "manage.py")]
    installation = Installation(tmp_path / "home", program, TARYFA_URL="https://taryfa.example.com")
    status, out, imports = installation.attempt("check", "--deploy", "--fail-level", "WARNING")
    assert (status, "no issues" in out, "django.db" in imports, "boto" in imports) == (0, True, True, False)


def test_serve_behind_a_proxy(installation):
    installation.environment |= {"TARYFA_URL": "https://taryfa.example.com", "TARYFA_WORKERS": "1"}
    with installation.serving():
        port = int(installation.environment["PORT"])
        assert get(port, "/healthz").status == 200
        assert get(port, "/portal/").headers["Location"] == "https://taryfa.example.com/portal/"
        page = get(port, "/portal/login/", Host="taryfa.example.com", X_Forwarded_Proto="https")
        assert (page.status, "Secure" in page.headers["Set-Cookie"]) == (200, True)
        assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
        assert b"DEBUG" not in get(port, "/nowhere", X_Forwarded_Proto="https").read()
        assert get(port, "/invitation/t0ken/", Host="other.example.com", X_Forwarded_Proto="https").status == 400
        with socket.create_connection(("127.0.0.1", port)) as client:
            client.sendall(b"/invitation/t0ken/\r\n\r\n")
            assert b"400" in client.recv(100)
    log = (installation.home.parent / "serve.log").read_text()
    assert re.search(r"(?m)^\d{4}-\S+ WARNING gunicorn.error: Invalid request", log), log
    assert re.search(r"(?m)^\d{4}-\S+ ERROR django.security.DisallowedHost: 400 GET", log), log
    assert "t0ken" not in log
