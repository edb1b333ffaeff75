// Judgments, each with its reason.

import { Control } from "../forms/controls.js";
import { current, set } from "../model/editing.js";
import { nodeAt } from "../model/outline.js";
import { idOf } from "../model/paths.js";
import { html } from "../preact.js";

function Reason({ path, label, isCovered }) {
  const own = [...path, "reason"];
  return html`<${Control} path=${own} node=${nodeAt(own)} aria-label=${label} placeholder=${isCovered ? "The reason for these factors covers it." : "Why? This is printed in the report."}
    class="reason ${current(own) || isCovered ? "" : "missing"}" />`;
}

export const ReasonCell = ({ path, label }) => html`<td class="text wide">${current(path) && html`<${Reason} path=${path} label=${label} />`}</td>`;

/** `before(judgment)` may put a control ahead of its title; `remove` replaces the usual removal. */
export function Judgments({ path, judgments, before, remove = (own) => set(own, null) }) {
  if (!judgments.length) return html`<h2>Your judgments</h2><p class="hint">None here yet, so the defaults apply.</p>`;
  return html`<h2>Your judgments</h2><ul class="judgments">${judgments.map((judgment) => {
    const own = [...path, ...judgment.path.map((part, at) => (at && judgment.path[0] === "picks" ? String(part) : part))];
    // Until the server has answered, a position may name an item that has gone, or its neighbor.
    const isListed = typeof own.at(-1) === "number", group = idOf(judgment.path.slice(0, -1));
    const hasShifted = isListed && current(own.slice(0, -1))?.length < judgments.filter((other) => other.path.length && idOf(other.path.slice(0, -1)) === group).length;
    return current(own) && !hasShifted && html`<li key=${idOf(own)}>
      <div class="what">${before?.(judgment, own)}<span>${judgment.title}</span></div>
      <${Reason} path=${own} label="Reason: ${judgment.title}" isCovered=${judgment.path.length > 0 && Boolean(current([...path, "reason"]))} />
      <button class="link" aria-label="Remove: ${judgment.title}" onClick=${() => remove(own)}>Remove</button>
    </li>`;
  })}</ul>`;
}
