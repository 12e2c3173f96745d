"""Who may open the projects: passcodes, join codes, the limit on guesses, and who is signed in."""

import hmac
import ipaddress
import math
import os
import secrets
import threading
import time
from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple

from cachetools import LRUCache

from forecasting.core.errors import FiscastError
from forecasting.core.phrases import Phrase, say, say_counted
from forecasting.core.words import joined

Permission = Literal["editor", "viewer"]
VARIABLES: dict[Permission, str] = {
    "editor": "FISCAST_EDITOR_PASSCODE",
    "viewer": "FISCAST_VIEWER_PASSCODE",
}
SHORTEST = 10  # characters in a passcode
WINDOW = 60  # seconds over which wrong guesses are counted
MOST_GUESSES = 5  # from one address
MOST_FROM_ALL = 30
# A whole room may share one address: this lets twenty people mistype a join code three times each.
MOST_CODE_GUESSES = 60
MOST_CODES_FROM_ALL = 180
SIGNED_IN_FOR = 12 * 3600  # seconds
_PROXY_HEADERS = {"forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip", "via"}


class Person(NamedTuple):
    name: str
    role: Permission


def is_local(host: str | None) -> bool:
    """Whether an address or host name can only mean this machine. No address means all of them."""
    try:
        return ipaddress.ip_address((host or "").strip("[]")).is_loopback
    except ValueError:
        return (host or "").lower() == "localhost"


def is_exposed(address: str | None, client: str | None, headers: Mapping[str, str]) -> bool:
    """Whether the server listens beyond this machine, or this request came from beyond it."""
    given = {name.lower(): value for name, value in headers.items()}
    if not (address or client or given):  # run in-process, with no server and no request
        return False
    host = given.get("host", "localhost")
    host = host if host.endswith("]") else host.rsplit(":", 1)[0]
    local = all(map(is_local, (address, client or "localhost", host)))
    return not local or bool(_PROXY_HEADERS & given.keys())


def passcodes(exposed: bool) -> dict[Permission, str]:
    """The passcodes that are set. Without any, only this machine may be served."""
    codes = {role: code for role, name in VARIABLES.items() if (code := os.environ.get(name, ""))}
    if exposed and not codes:
        raise FiscastError(
            say(
                "Fiscast does not serve beyond this machine without a passcode. Set "
                "{editor_variable}, and {viewer_variable} for read-only viewers, then start it "
                "again.",
                editor_variable=VARIABLES["editor"],
                viewer_variable=VARIABLES["viewer"],
            )
        )
    for role, code in codes.items():
        if len(code.strip()) < SHORTEST:
            raise FiscastError(
                say(
                    "{variable} needs at least {fewest} characters.",
                    variable=VARIABLES[role],
                    fewest=SHORTEST,
                )
            )
    if len({code.strip() for code in codes.values()}) < len(codes):
        raise FiscastError(say("Give editors and viewers different passcodes."))
    return codes


class _WrongGuesses:
    """The overall limit holds even for a guesser who can change address."""

    def __init__(self, refusal: Phrase, most_from_one: int, most_from_all: int) -> None:
        self._refusal = refusal
        self._limits = most_from_one, most_from_all
        self._wrong: list[tuple[float, str | None]] = []

    def add(self, client: str | None, now: float) -> None:
        self._wrong.append((now, client))

    def refuse_too_many(self, client: str | None, now: float) -> None:
        self._wrong = [guess for guess in self._wrong if guess[0] > now - WINDOW]
        own = [guess for guess in self._wrong if guess[1] == client]
        limits = zip((own, self._wrong), self._limits, strict=True)
        if waits := [g[-most][0] + WINDOW - now for g, most in limits if len(g) >= most]:
            remedy = say_counted(
                "Try again in {count} second.",
                "Try again in {count} seconds.",
                math.ceil(max(waits)),
            )
            raise FiscastError(joined([self._refusal, remedy]))


class CodeGuard:
    """Checks a contest's join code. It signs nobody in, and wrong codes hold up no passcode."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._wrong = _WrongGuesses(
            say("Too many wrong codes."), MOST_CODE_GUESSES, MOST_CODES_FROM_ALL
        )
        self._admitted = LRUCache[tuple[str, str], bool](maxsize=4096)

    def admit(
        self, guess: str, browser: str, client: str | None, exists: Callable[[str], bool]
    ) -> str:
        """The code as it is stored. A browser that has given it before never has to wait."""
        code = "".join(filter(str.isalnum, guess)).upper()
        with self._lock:
            now = self._clock()
            if (browser, code) not in self._admitted:
                self._wrong.refuse_too_many(client, now)
            if exists(code):
                self._admitted[browser, code] = True
                return code
            self._admitted.pop((browser, code), None)
            self._wrong.add(client, now)
        raise FiscastError(
            say("No contest has that code. Check it against the facilitator's screen.")
        )


class Door:
    """Checks passcodes and remembers who passed, until the server stops."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._wrong = _WrongGuesses(say("Too many wrong passcodes."), MOST_GUESSES, MOST_FROM_ALL)
        self._passes: dict[str, tuple[float, Person]] = {}

    def enter(self, name: str, guess: str, client: str | None) -> str:
        """A token that stands for the person from now on."""
        if not name.strip():
            raise FiscastError(
                say("Give your name, so that the history can show who changed what.")
            )
        with self._lock:
            now = self._clock()
            self._wrong.refuse_too_many(client, now)
            for role, code in passcodes(exposed=True).items():
                if hmac.compare_digest(guess.strip().encode(), code.strip().encode()):
                    token = secrets.token_urlsafe(32)
                    self._passes[token] = now + SIGNED_IN_FOR, Person(name.strip(), role)
                    return token
            self._wrong.add(client, now)
        raise FiscastError(say("That passcode is not right. Ask whoever runs this server."))

    def person(self, token: str) -> Person | None:
        until, person = self._passes.get(token, (-math.inf, None))
        return person if self._clock() < until else None

    def leave(self, token: str) -> None:
        self._passes.pop(token, None)
