"""What names a body of claims, and what names a setting."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Final, Literal, Self

Basis = Literal["net", "gross"]
NET: Final = "net"
GROSS: Final = "gross"
BASES: tuple[Basis, ...] = (NET, GROSS)
LOSS: Final = "loss"
DCC: Final = "dcc"
SALVAGE: Final = "salvage"
COMPONENT_TITLES: dict[str, str] = {
    LOSS: "Losses",
    DCC: "Defense and cost containment",
    SALVAGE: "Salvage and subrogation",
}
BASIS_TITLES: dict[str, str] = {NET: "Net", GROSS: "Direct and assumed"}


class Setting(str):
    """A setting's dotted name. It keeps its parts, because a segment's own name may hold a dot."""

    parts: tuple[str | int, ...]

    def __new__(cls, *parts: str | int) -> Self:
        made = super().__new__(cls, ".".join(map(str, parts)))
        made.parts = parts
        return made

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.parts

    def __truediv__(self, part: str | int) -> Setting:
        return Setting(*self.parts, *(part.parts if isinstance(part, Setting) else [part]))


def parts_of(setting: str) -> tuple[str | int, ...]:
    """Plain text may name only settings whose parts hold no dot."""
    return setting.parts if isinstance(setting, Setting) else tuple(setting.split("."))


def sign_of(component: str) -> int:
    """Recoveries are positive in the data and negative in results."""
    return -1 if component == SALVAGE else 1


def is_loss(component: str) -> bool:
    """Losses may come in parts of the user's own naming, such as indemnity and medical."""
    return component not in (DCC, SALVAGE)


@dataclass(frozen=True)
class Key:
    """One body of claims."""

    segment: str
    basis: Basis = NET
    # A part of the line, such as its defense costs. The line's own selections are those of its losses.
    component: str = LOSS

    @property
    def setting(self) -> Setting:
        """Where its selections are written."""
        line = Setting("segments", self.segment, self.basis)
        return line if self.component == LOSS else line / "components" / self.component

    def on(self, basis: Basis) -> Key:
        return replace(self, basis=basis)


def component_title(name: str) -> str:
    return COMPONENT_TITLES.get(name) or name[:1].upper() + name[1:]
