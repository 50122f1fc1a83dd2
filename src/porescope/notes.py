"""Things that a user should know about a result. They travel with each product and end up in the report."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Note:
    """One sentence or two about ``subject``: a well, a file or a method.

    A ``warning`` limits how far a result can be trusted, an ``assumption`` stands in for data that the study lacks,
    and an ``info`` records a conversion or a count.
    """

    level: Literal["warning", "assumption", "info"]
    subject: str
    text: str

    def __str__(self) -> str:
        return f"{self.level}: {self.subject}: {self.text}"
