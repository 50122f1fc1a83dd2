"""Notes as the terminal shows them."""

from collections.abc import Iterable

from porescope.notes import Note

_LEVELS = ("info", "assumption", "warning")


def print_notes(notes: Iterable[Note]) -> None:
    """Notes under their subjects, with the gravest last, where the eye lands."""
    groups: dict[tuple[str, str], list[str]] = {}
    for note in sorted(notes, key=lambda note: _LEVELS.index(note.level)):
        groups.setdefault((note.level, note.subject), []).append(note.text)
    for (level, subject), texts in groups.items():
        print(f"{level}: {subject}:" + "".join(f"\n    {text}" for text in texts), flush=True)
