"""The chance that the carried reserve suffices (Shapland 2003)."""

from reportgen.methods.contract import Method
from reportgen.methods.sufficiency.exhibits import exhibits
from reportgen.methods.sufficiency.run import run
from reportgen.methods.sufficiency.settings import SufficiencySettings

METHOD = Method(
    name="sufficiency",
    title="Probability that the reserve suffices",
    source="Shapland, Loss Reserve Estimates: A Statistical Approach for Determining “Reasonableness”, CAS Forum, Fall 2003",
    settings=SufficiencySettings,
    run=run,
    exhibits=exhibits,
)
