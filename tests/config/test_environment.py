import pytest

from config.environment import mail_settings, positive_number, redis_url, site_port, site_url
from config.operations.agreement import shared_settings

READERS = {
    "TARYFA_WORKERS": lambda: positive_number("TARYFA_WORKERS", 2),
    "TARYFA_URL": lambda: site_url(8000),
    "PORT": site_port,
    "REDIS_URL": redis_url,
    "EMAIL_URL": lambda: mail_settings()["EMAIL_PORT"],
}


@pytest.mark.parametrize(
    ("name", "right", "read", "wrong"),
    [
        ("TARYFA_WORKERS", "", 2, ["abc", "0", "-1", "1.5"]),
        ("TARYFA_URL", "https://example.com/", "https://example.com", ["example.com", "https://example.com/taryfa"]),
        ("PORT", "8200", 8200, ["abc", "0", "65536"]),
        ("REDIS_URL", "unix:///run/redis", "unix:///run/redis", ["foo", "http://localhost"]),
        ("EMAIL_URL", "smtp+tls://a:b@example.com:587", 587, ["foo", "smtp://example.com:port"]),
    ],
)
def test_a_wrong_variable_is_named(monkeypatch, name, right, read, wrong):
    monkeypatch.setenv(name, right)
    assert READERS[name]() == read
    for value in wrong:
        monkeypatch.setenv(name, value)
        with pytest.raises(SystemExit, match=f"Write {name} as"):
            READERS[name]()


def test_processes_agree_on_a_local_address_whatever_its_port(settings):
    def shared(url):
        settings.SITE_URL = url
        return shared_settings()

    assert shared("http://127.0.0.1:8200") == shared("http://127.0.0.1:8000") != shared("https://example.com")
