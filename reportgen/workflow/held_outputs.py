"""Finding out before the long work whether an output that is open elsewhere will stop the build."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from reportgen.workflow.digests import digest
from reportgen.workflow.locks import holds, obstacle, require_free
from reportgen.workflow.manifest import only_metadata_differs, read_manifest
from reportgen.workflow.outputs import Output
from reportgen.workflow.writing import replace_files


def require_writable(
    folder: Path,
    wanted: Sequence[Output],
    package: Sequence[Output],
    render: Callable[[Sequence[Output]], Mapping[str, bytes]],
) -> None:
    """A held file matters only if it would change, so those alone are rendered first."""
    if folder.exists():
        replace_files(folder, {})
    held = [output for output in wanted if obstacle(folder / output.path)]
    if not held:
        return
    manifest = read_manifest(folder)
    known: dict[str, str] = manifest.get("outputs", {})

    def changes(path: str, content: bytes) -> bool:
        if holds(folder / path, content):
            return False
        return digest(content) != known.get(path) or not only_metadata_differs(folder, path, manifest)

    # A PDF changes when its page does, and that is known without the layout.
    pdf_of = {output.path.removesuffix("pdf") + "html": output for output in held if output.format == "pdf"}
    current = known.keys() - set(manifest.get("stale", ()))
    pages = [output for output in package if output.path in pdf_of and output.path in current]
    quick = [output for output in held if output.format != "pdf"]
    files = render([*quick, *(page for page in pages if page not in quick)])
    changing = [output for output in quick if changes(output.path, files[output.path])]
    changing += [pdf_of[page.path] for page in pages if digest(files[page.path]) != known[page.path]]
    require_free(folder / output.path for output in changing)
    pdfs = render([output for output in pdf_of.values() if obstacle(folder / output.path)])
    require_free(folder / path for path, content in pdfs.items() if changes(path, content))
