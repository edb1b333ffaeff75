"""Capital by line at a constant default value (Myers and Read 2001, with the five CAS reviews of 2003)."""

from reportgen.methods.contract import Method
from reportgen.methods.myers_read.exhibits import exhibits
from reportgen.methods.myers_read.run import run
from reportgen.methods.myers_read.settings import MyersReadSettings

METHOD = Method(
    name="myers-read",
    title="Capital by line",
    source="Myers and Read, Capital Allocation for Insurance Companies (2001), as given in the reviews "
    "by Kneuer, Venter, Vrieze and Brehm, Ruhm and Mango, and Mildenhall, CAS Forum, 2003",
    settings=MyersReadSettings,
    run=run,
    exhibits=exhibits,
    for_management=True,
)
