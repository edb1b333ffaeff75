"""What a method provides, and what it may add to the engagement that runs it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from reportgen.arrays import Floats
from reportgen.calc.distribution import Distribution
from reportgen.calc.ranges.aggregation import EstimateRange
from reportgen.chart import Chart
from reportgen.exhibit import Table
from reportgen.fields import Settings
from reportgen.key import Basis, Key
from reportgen.methods.shared.masking import Mask

if TYPE_CHECKING:
    from reportgen.methods.context import Context

S = TypeVar("S", bound=Settings)
R = TypeVar("R")

# indication: before any selection, seeing only the data; may offer ultimates to weight, or a tail.
# provision: after the segments are selected; may add amounts to the total.
# review: after the total, its range and its outcomes are known.
Stage = Literal["indication", "provision", "review"]
STAGES: tuple[Stage, ...] = ("indication", "provision", "review")


@dataclass(frozen=True)
class Provision:
    """An unpaid amount with no triangle, in the data's units. It adds into the total and its range.

    `is_segment` marks a kind of claim, as against an expense: the documents list it with the other segments.
    """

    name: str
    title: str
    basis: Basis
    estimate: EstimateRange
    carried: float | None
    support: str = ""
    is_segment: bool = False
    # Loss adjustment expense, which a statement shows apart from losses.
    is_expense: bool = False
    # Set by the study, where it supplied an end of the range.
    has_default_range: bool = False


@dataclass(frozen=True)
class Contribution:
    provisions: Sequence[Provision] = ()
    # Ultimates by origin for each body of claims, which `weights` can name by the method's name with underscores.
    ultimates: Mapping[Key, Floats] = field(default_factory=dict)
    # Tail factors for a body of claims and a measure, which a segment can choose with `tail: {method: NAME}`.
    tails: Mapping[tuple[Key, str], float] = field(default_factory=dict)
    # Distributions of the net total's unpaid claims, by a short label, for the report's comparison of models.
    outcomes: Mapping[str, Distribution] = field(default_factory=dict)
    # Frozen values that a later method may ask for by type, with `context.offered`.
    offers: Sequence[object] = ()
    # Earlier methods' exhibits, as METHOD.KEY, that one of this method's takes the place of.
    supersedes: Sequence[str] = ()
    # Whole dollars for lines of Exhibits A and B, by their keys in `statement`.
    disclosures: Mapping[str, float] = field(default_factory=dict)
    # All that NAME.opinion.html.j2 may see. The opinion is public: never put an estimate or a range here.
    public_facts: Mapping[str, Any] | None = None
    # What the actuary must still supply, by the name of the method's setting.
    open_items: Mapping[str, str] = field(default_factory=dict)
    # Names that the method has masked, and that no other words may reveal.
    mask: Mask | None = None
    # What `check` should ask, by the name of the method's setting.
    questions: Mapping[str, str] = field(default_factory=dict)
    # Its figures cannot be relied on, so it gets no slide.
    is_unstable: bool = False


def _nothing(result: object) -> Contribution:
    return Contribution()


@dataclass(frozen=True)
class Method(Generic[S, R]):
    """`run` returns a dataclass, which becomes the method's JSON; fields with `repr=False` are left out.

    It raises NotApplicable when the figures do not suit it, and ReportgenError (with the setting's dotted
    path as the place) when a setting is wrong. `after` names methods of the same stage that it reads.
    """

    name: str
    title: str
    source: str
    settings: type[S]
    run: Callable[[S, Context], R]
    exhibits: Callable[[R], Sequence[Table | Chart]]
    stage: Stage = "review"
    after: tuple[str, ...] = ()
    contribution: Callable[[R], Contribution] = _nothing
    # Advice on prices, capital or value. It gets its memo, and stays out of the report and the deck.
    for_management: bool = False
