import pytest

from config.environment import mail_settings, positive_number, site_url

READERS = {
    "TARYFA_WORKERS": lambda: positive_number("TARYFA_WORKERS", 2),
    "TARYFA_URL": lambda: site_url("8000"),
    "EMAIL_URL": lambda: mail_settings()["EMAIL_PORT"],
}


@pytest.mark.parametrize(
    ("name", "right", "read", "wrong"),
    [
        ("TARYFA_WORKERS", "", 2, ["abc", "0", "-1", "1.5"]),
        ("TARYFA_URL", "https://example.com/", "https://example.com", ["example.com", "https://example.com/taryfa"]),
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
