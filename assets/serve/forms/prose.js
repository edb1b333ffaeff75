// The actuary's words, in Markdown, beside how they will print.

import { useAnswer } from "../model/api.js";
import { current } from "../model/editing.js";
import { PROSE } from "../model/outline.js";
import { idOf, valueAt } from "../model/paths.js";
import { store } from "../model/store.js";
import { html, useState } from "../preact.js";
import { Box } from "./box.js";

export function Prose({ path, ...attributes }) {
  const [typed, setTyped] = useState(null);
  const written = String(current(path) ?? "").trim(), isInFile = valueAt(store.saved, [PROSE, written]) !== undefined;
  const home = isInFile ? [PROSE, written] : path, shown = isInFile ? current(home) : written, text = typed ?? shown;
  const { answer } = useAnswer(text && "markdown", { text }, 200);
  return html`<div class="prose" data-path=${idOf(path)} onfocusout=${() => setTyped(null)}>
    <${Box} path=${home} lines="many" shown=${shown} onText=${setTyped} ...${attributes}
      toEdits=${(words) => [{ path: home, value: words.trim() || (isInFile ? "" : null) }]} />
    ${text ? html`<div class="preview" onClick=${(event) => event.preventDefault()} dangerouslySetInnerHTML=${{ __html: answer ?? "" }} />`
      : html`<p class="preview hint">The preview appears here. A blank line starts a paragraph, **bold** is bold, and “- ” starts a list.</p>`}
    ${isInFile && html`<p class="hint">Kept in ${written}.</p>`}
  </div>`;
}
