"""File names for things that users named."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

_LONGEST = 48


def _digest(name: str) -> str:
    return hashlib.sha256(name.encode(errors="replace")).hexdigest()[:6]


def slug(name: str) -> str:
    """A name that is safe in a path, a wildcard and a command: ``15/9-19 A`` becomes ``15_9-19_A``."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    safe = re.sub(r"[^A-Za-z0-9._-]+", "_", letters).strip("._-")
    lost = not safe or len(safe) > _LONGEST or any(c.isalnum() and not c.isascii() for c in letters)
    return f"{safe[:_LONGEST]}-{_digest(name)}".lstrip("-") if lost else safe


def slugs(names: Iterable[str]) -> dict[str, str]:
    """A slug for each name, distinct even where a file system ignores letter case."""
    plain = {name: slug(name) for name in names}
    uses = Counter(safe.lower() for safe in plain.values())
    return {name: safe if uses[safe.lower()] == 1 else f"{safe}-{_digest(name)}" for name, safe in plain.items()}
