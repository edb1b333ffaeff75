// The lines that saving will change.

import { discard, doubts } from "../model/editing.js";
import { save } from "../model/saving.js";
import { store, update } from "../model/store.js";
import { html } from "../preact.js";
import { Dialog } from "./dialog.js";
import { Doubt } from "./notices.js";

function line(text) {
  if (!text.startsWith("@@")) return html`<${{ "+": "ins", "-": "del" }[text[0]] ?? "div"}>${text}<//>`;
  const number = text.match(/^@@ -\d.* \+(\d+)/)?.[1];
  return html`<div class="where">${number ? `Line ${number}` : text.slice(3)}</div>`;
}

export function Review() {
  const close = () => update({ review: null });
  return html`<${Dialog} title="Changes to ${store.server.name}" onCancel=${close}>
    ${doubts().map((doubt) => html`<${Doubt} doubt=${doubt} />`)}
    <div class="difference" tabindex="0" role="group" aria-label="Lines that will change">${store.review.lines.map(line)}</div>
    <div class="actions">
      <button class="link" onClick=${discard}>Discard all changes</button>
      <button class="button" onClick=${close}>Keep editing</button>
      <button class="primary" autofocus onClick=${save}>Save</button>
    </div>
  <//>`;
}
