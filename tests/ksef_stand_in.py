"""KSeF in process. Every request and reply is checked against the Ministry's API description, where that is at hand."""

import base64
import hashlib
import json
import re
from datetime import UTC, datetime, timedelta
from functools import cache

import httpx
from cryptography import x509
from cryptography.hazmat.primitives import hashes, padding, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.asymmetric.padding import MGF1, OAEP
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from jsonschema import Draft4Validator
from lxml import etree

from tests.support import OUTSIDE

TOKEN = "a-secret-token"
WHEN = "2026-03-05T12:00:00+00:00"
ACCESS = {"token": "access", "validUntil": WHEN}


def digest(content):
    return base64.b64encode(hashlib.sha256(content).digest()).decode()


@cache
def keys():
    key, name = rsa.generate_private_key(65537, 2048), x509.Name.from_rfc4514_string("CN=stand-in")
    now = datetime.now(UTC)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
    return key, base64.b64encode(builder.sign(key, hashes.SHA256()).public_bytes(serialization.Encoding.DER)).decode()


def unwrap(text):
    return keys()[0].decrypt(base64.b64decode(text), OAEP(MGF1(hashes.SHA256()), hashes.SHA256(), None))


@cache
def description():
    path = OUTSIDE / "ksef/open-api.json"
    return json.loads(path.read_text()) if path.exists() else None


def check(path, method, body, status, reply):
    if not (api := description()):
        return
    fitting = (each for each in api["paths"] if re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", each), path))
    operation = api["paths"][min(fitting, key=lambda each: each.count("{"))][method.lower()]
    for part, value in ((operation.get("requestBody"), body), (operation["responses"][str(status)], reply)):
        if content := (part or {}).get("content", {}).get("application/json"):
            Draft4Validator({**content["schema"], "components": api["components"]}).validate(value)


class StandIn:
    def __init__(self):
        self.sessions, self.answers, self.invoices = {}, {}, {}  # The last by number: session, KSeF number, XML.
        self.faults = []  # For the next invoices: "timeout" (after taking it), 429, or a status code.
        self.requests = 0

    def __call__(self, request):
        self.requests += 1
        path, body = request.url.path.removeprefix("/v2"), json.loads(request.read() or "null")
        assert request.url.host == "api-test.ksef.mf.gov.pl"
        status, reply = self.answer(path.strip("/").split("/"), body)
        check(path, request.method, body, status, reply)
        if isinstance(reply, str):
            return httpx.Response(status, text=reply)
        return httpx.Response(status, json=reply, headers={"Retry-After": "600"} if status == 429 else {})

    def answer(self, path, body):
        match path:
            case ["security", _]:
                dates = {"validFrom": "2020-01-01T00:00:00+00:00", "validTo": "2099-01-01T00:00:00+00:00"}
                key = {"certificate": keys()[1], "certificateId": digest(b"1"), "publicKeyId": digest(b"2"), **dates}
                return 200, [key | {"usage": ["KsefTokenEncryption", "SymmetricKeyEncryption"]}]
            case ["auth", "challenge"]:
                return 200, {"challenge": "C" * 36, "timestamp": WHEN, "timestampMs": 5, "clientIp": "127.0.0.1"}
            case ["auth", "ksef-token"]:
                assert unwrap(body["encryptedToken"]) == f"{TOKEN}|5".encode()
                return 202, {"referenceNumber": "A" * 36, "authenticationToken": ACCESS}
            case ["auth", "token", "redeem"]:
                return 200, {"accessToken": ACCESS, "refreshToken": ACCESS}
            case ["auth", _]:
                method = {"category": "Token", "code": "token.ksef", "displayName": "Token"}
                how = {"authenticationMethod": "Token", "authenticationMethodInfo": method}
                return 200, {"startDate": WHEN, "status": {"code": 200, "description": "OK"}, **how}
            case ["sessions", "online"]:
                self.sessions[session := f"S{len(self.sessions):035}"] = body["encryption"]
                return 201, {"referenceNumber": session, "validUntil": WHEN}
            case ["sessions", "online", session, "invoices"]:
                return self.take(session, body)
            case ["sessions", "online", _, "close"]:
                return 204, None
            case ["sessions", session, "invoices", "ksef", number, "upo"]:
                assert (session, number) in [each[:2] for each in self.invoices.values()]
                return 200, f"<Potwierdzenie>{number}</Potwierdzenie>"
            case ["sessions", session, "invoices", reference]:
                return 200, self.answers[session, reference]

    def take(self, session, body):
        if (fault := self.faults.pop(0) if self.faults else None) == 429:
            return 429, {"status": {"code": 429, "description": "Too Many Requests", "details": []}}
        encryption = self.sessions[session]
        key, start = unwrap(encryption["encryptedSymmetricKey"]), base64.b64decode(encryption["initializationVector"])
        padded = Cipher(algorithms.AES(key), modes.CBC(start)).decryptor()
        unpadder = padding.PKCS7(128).unpadder()
        xml = unpadder.update(padded.update(base64.b64decode(body["encryptedInvoiceContent"]))) + unpadder.finalize()
        assert (digest(xml), len(xml)) == (body["invoiceHash"], body["invoiceSize"])
        number, reference = etree.fromstring(xml).findtext(".//{*}P_2"), f"E{len(self.answers):035}"
        answer = {"ordinalNumber": 1, "referenceNumber": reference, "invoiceHash": digest(xml), "invoicingDate": WHEN}
        if isinstance(fault, int):
            answer["status"] = {"code": fault, "description": "Błąd weryfikacji"}
        elif known := self.invoices.get(number):
            first = {"originalSessionReferenceNumber": known[0], "originalKsefNumber": known[1]}
            answer["status"] = {"code": 440, "description": "Duplikat faktury", "extensions": first}
        else:
            self.invoices[number] = (session, given := f"9990000103-20260305-{len(self.answers):012X}-00", xml)
            answer |= {"ksefNumber": given, "status": {"code": 200, "description": "Sukces"}}
        self.answers[session, reference] = answer
        if fault == "timeout":
            raise httpx.ReadTimeout("No answer.")
        return 202, {"referenceNumber": reference}
