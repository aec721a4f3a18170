"""Who may change what. There are no accounts: on a shared server, rights come from secret links.

A link's key is exchanged for an entry in the signed session cookie. A script sends the key itself,
as a bearer token.
"""

import hmac
from dataclasses import dataclass
from secrets import token_hex

from flask import abort, current_app, request, session

from app.store import Payer, Store, Version

_GRAMMARS_IN_A_COOKIE = 150
_OWNER = "owner"


@dataclass(frozen=True)
class Access:
    store: Store
    is_shared: bool
    secret: str
    admin_key: str
    quota: int

    def _signed(self, text: str) -> str:
        return hmac.new(self.secret.encode(), text.encode(), "sha256").hexdigest()[:32]

    def edit_key(self, version: Version) -> str:
        return f"{version.grammar_id}-{self._signed(f'{version.grammar_id} {version.key_epoch}')}"

    def is_admin_key(self, key: str) -> bool:
        return _same(key, self.admin_key)

    def opened_by(self, key: str) -> Version | None:
        """The newest version of the grammar whose edit key this is."""
        number = key.partition("-")[0]
        is_number = number.isascii() and number.isdecimal() and len(number) < 10
        version = self.store.grammars.newest(int(number)) if is_number else None
        return version if version and _same(key, self.edit_key(version)) else None

    def grant(self, version: Version) -> None:
        if self.is_shared:
            held = [entry for entry in session.get("edits", []) if entry != _entry(version)]
            _remember("edits", [*held, _entry(version)][-_GRAMMARS_IN_A_COOKIE:])

    def grant_admin(self) -> None:
        _remember("admin", self._signed(self.admin_key))

    @property
    def is_admin(self) -> bool:
        return (
            not self.is_shared
            or self.is_admin_key(_bearer())
            or _same(session.get("admin", ""), self._signed(self.admin_key))
        )

    def may_change(self, version: Version) -> bool:
        return not version.bundled and (
            self.is_admin
            or _entry(version) in session.get("edits", ())
            or _same(_bearer(), self.edit_key(version))
        )

    def require(self, version: Version) -> None:
        if version.bundled:
            abort(403, f"{version.name} is bundled, and cannot be changed. Fork it first.")
        if not self.may_change(version):
            abort(403, f"Only the holder of its edit link can change {version.name}. Fork it.")

    def visitor(self, *, enrol: bool = False) -> str:
        """Whose drafts are whose. Only a writer is given a cookie."""
        if not self.is_shared:
            return _OWNER
        if enrol and "visitor" not in session:
            _remember("visitor", token_hex(12))
        return str(session.get("visitor", ""))

    @property
    def payer(self) -> Payer | None:
        return None if self.is_admin else Payer(request.remote_addr or "", self.quota)


def _entry(version: Version) -> str:
    return f"{version.grammar_id}.{version.key_epoch}"


def _same(given: str, expected: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), expected.encode())


def _bearer() -> str:
    return (request.authorization and request.authorization.token) or ""


def _remember(name: str, value: object) -> None:
    session.permanent = True
    session[name] = value


def access() -> Access:
    found: Access = current_app.extensions["access"]
    return found
