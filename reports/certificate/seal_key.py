"""The key that seals certificates: reading one from a file, or making one."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID

MAX_KEY_BYTES = 100_000
YEARS = 10  # that a key made here is valid
_LEAST_RSA_BITS = 2048
_LONGEST_NAME = 64  # bytes, in an X.509 common name


class SealError(Exception):
    """A sentence that says why a key cannot seal."""


@dataclass(frozen=True)
class SealKey:
    private_key: rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey
    certificate: x509.Certificate
    issuers: Sequence[x509.Certificate] = ()

    @property
    def fingerprint(self) -> str:
        return self.certificate.fingerprint(hashes.SHA256()).hex()

    @property
    def holder(self) -> str:
        return _named(self.certificate.subject)

    @property
    def issuer(self) -> str:
        """Empty if the key vouches for itself."""
        return "" if self.certificate.issuer == self.certificate.subject else _named(self.certificate.issuer)

    @property
    def expires(self) -> datetime:
        return self.certificate.not_valid_after_utc

    def check_dates(self) -> None:
        now, start = datetime.now(UTC), self.certificate.not_valid_before_utc
        if now > self.expires:
            raise SealError(f"The seal's key expired on {self.expires:%Y-%m-%d}.")
        if now < start:
            raise SealError(f"The seal's key is not valid before {start:%Y-%m-%d %H:%M} UTC.")

    def as_pem(self) -> bytes:
        """Without a password, since the server must use it unattended."""
        pem = serialization.Encoding.PEM
        key = self.private_key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        return key + b"".join(certificate.public_bytes(pem) for certificate in (self.certificate, *self.issuers))


def _named(name: x509.Name) -> str:
    common = name.get_attributes_for_oid(NameOID.COMMON_NAME)
    return str(common[0].value) if common else name.rfc4514_string()


def read_key(data: bytes, password: str = "") -> SealKey:
    """From a PKCS #12 file, or a PEM file that holds the key and its certificates. Raises SealError."""
    if not data:
        raise SealError("The file is empty.")
    if len(data) > MAX_KEY_BYTES:
        raise SealError("This file is too large to be a key.")
    # A PEM file is ASCII, so one that was saved as UTF-16 differs only by its zero bytes.
    text = data.replace(b"\0", b"").replace(b"\r", b"\n").replace(b"\n\n", b"\n")
    try:
        key, certificates = _from_pem(text, password) if b"-----BEGIN" in text else _from_pkcs12(data, password)
        if not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
            raise UnsupportedAlgorithm("")
        own = next((found for found in certificates if found.public_key() == key.public_key()), None)
        if own is None:
            raise SealError("The file holds no certificate that belongs to its key.")
        usages = [found.value for found in own.extensions if isinstance(found.value, x509.KeyUsage)]
    except UnsupportedAlgorithm:
        raise SealError("PDF readers cannot check a key of this kind. Use an RSA or an ECDSA key.") from None
    except (ValueError, x509.DuplicateExtension, x509.InvalidVersion):
        raise SealError("A certificate in the file is damaged.") from None
    if isinstance(key, rsa.RSAPrivateKey) and key.key_size < _LEAST_RSA_BITS:
        raise SealError(f"The key has {key.key_size} bits, which is too weak. It needs {_LEAST_RSA_BITS} or more.")
    if usages and not (usages[0].digital_signature or usages[0].content_commitment):
        raise SealError("The key's certificate does not allow it to sign.")
    return SealKey(key, own, [found for found in certificates if found != own])


def _from_pem(data: bytes, password: str) -> tuple[object, list[x509.Certificate]]:
    if b"PRIVATE KEY-----" not in data:
        raise SealError("The file holds no private key. It must hold both the key and its certificate.")
    locked = b"ENCRYPTED" in data
    try:
        key = serialization.load_pem_private_key(data, password.encode() if locked and password else None)
    except (ValueError, TypeError):
        raise SealError("The password is wrong." if locked else "The key in the file is damaged.") from None
    return key, x509.load_pem_x509_certificates(data) if b"BEGIN CERTIFICATE-" in data else []


def _from_pkcs12(data: bytes, password: str) -> tuple[object, list[x509.Certificate]]:
    try:
        key, own, others = pkcs12.load_key_and_certificates(data, password.encode() or None)
    except ValueError:
        raise SealError("The password is wrong, or this is not a .p12, .pfx or .pem file with a key.") from None
    if key is None:
        raise SealError("The file holds no private key. Export the certificate again, with its key.")
    return key, [own, *others] if own else others


def make_key(lab_name: str) -> SealKey:
    """A key whose certificate is signed by itself."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    short = lab_name.encode()[:_LONGEST_NAME].decode(errors="ignore")
    name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, short)])
    others = ("key_encipherment", "data_encipherment", "key_agreement", "key_cert_sign", "crl_sign")
    refused = dict.fromkeys((*others, "encipher_only", "decipher_only"), False)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))  # a customer's clock may be behind
        .not_valid_after(now + timedelta(days=round(365.25 * YEARS)))
        .add_extension(x509.KeyUsage(digital_signature=True, content_commitment=True, **refused), critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    return SealKey(key, certificate)
