"""Certificates for mutual TLS. A Dask port without it runs the code of whoever connects."""

import os
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Self

from darboux.tasks.errors import InputError

if TYPE_CHECKING:
    from distributed import Security

FILES = ("ca.pem", "cert.pem", "key.pem")


@dataclass(frozen=True)
class Certificates:
    """Each is the text of a PEM file, or its path."""

    authority: str
    certificate: str
    key: str

    @classmethod
    def in_folder(cls, folder: Path) -> Self:
        """The files that `save` wrote. Raises InputError if one cannot be read."""
        for name in FILES:
            if not os.access(folder / name, os.R_OK):
                raise InputError(
                    f"cannot read {folder / name}: 'darboux certificates FOLDER' makes the files"
                )
        return cls(*(str(folder.absolute() / name) for name in FILES))

    def security(self) -> "Security":
        """The form that Dask takes, for a client, a scheduler or a worker."""
        from distributed import Security

        parts = (("cert", self.certificate), ("key", self.key))
        roles = {
            f"tls_{r}_{part}": v for r in ("client", "scheduler", "worker") for part, v in parts
        }
        return Security(require_encryption=True, tls_ca_file=self.authority, **roles)

    def save(self, folder: Path) -> None:
        """Write the three files, for their owner alone to read. None is ever replaced."""
        if existing := [name for name in FILES if (folder / name).exists()]:
            raise InputError(
                f"{folder / existing[0]} exists, and is not replaced: name a new folder"
            )
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            for name, text in zip(FILES, (self.authority, self.certificate, self.key), strict=True):
                (folder / name).touch(mode=0o600, exist_ok=False)
                (folder / name).write_text(text)
        except OSError as error:
            raise InputError(f"cannot write to {folder}: {error.strerror}") from None


def generate(days: int = 3650) -> Certificates:
    """One new certificate for all roles, which Dask trusts alike. It is signed with its own key,
    and stands for the authority too: only a holder of that key is let in."""
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec

    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Darboux")])
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + timedelta(days=days))
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .sign(key, hashes.SHA256())
    )
    public = certificate.public_bytes(serialization.Encoding.PEM).decode()
    private = key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    return Certificates(public, public, private.decode())
