// The control for one value, by its kind.

import { current, set } from "../model/editing.js";
import { idOf, valueAt } from "../model/paths.js";
import { store } from "../model/store.js";
import { html, useLayoutEffect, useRef } from "../preact.js";
import { Box, problemAt } from "./box.js";
import { FileButton } from "./files.js";
import { isNumeric, textOf, unitOf, valueOf } from "./typing.js";

const LONG = 45;
const YES_OR_NO = [{ value: true, title: "Yes" }, { value: false, title: "No" }];

function Choice({ path, node, toEdits, ...attributes }) {
  const value = current(path), ref = useRef();
  useLayoutEffect(() => {
    ref.current.toEdits = toEdits;
  });
  const listed = node.choices ?? YES_OR_NO, isChosen = (choice) => String(choice.value).toLowerCase() === String(value).toLowerCase();
  const choices = value == null || listed.some(isChosen) ? listed : [...listed, { value, title: String(value) }];
  const usual = listed.find((choice) => choice.value === node.default);
  return html`<select ref=${ref} data-path=${idOf(path)} aria-invalid=${Boolean(problemAt(path))} ...${attributes}
    value=${value == null ? "" : choices.findIndex(isChosen)} onChange=${({ target }) => set(path, choices[target.value]?.value)}>
    <option value="">${usual ? `${usual.title} (default)` : "Not given"}</option>
    ${choices.map(({ title }, at) => html`<option value=${at}>${title}</option>`)}
  </select>`;
}

export const isTick = (node) => node.kind === "boolean" && node.default !== undefined;

function Tick({ path, node, toEdits, ...attributes }) {
  const ref = useRef(), value = current(path) ?? node.default;
  useLayoutEffect(() => {
    ref.current.toEdits = toEdits;
  });
  return html`<input type="checkbox" ref=${ref} data-path=${idOf(path)} checked=${/^(true|yes|on|y|t|1)$/i.test(value)} ...${attributes}
    onChange=${({ target }) => set(path, target.checked === node.default ? null : target.checked)} />`;
}

/** `bare` leaves the unit to a column's heading. */
export function Control({ path, node, bare, ...attributes }) {
  const toEdits = (text, isPasted) => [{ path, value: valueOf(text, node, isPasted) }];
  if (node.kind === "choice" || node.kind === "boolean") {
    return html`<${isTick(node) ? Tick : Choice} path=${path} node=${node} toEdits=${toEdits} ...${attributes} />`;
  }
  const isLong = node.kind === "prose" || path.at(-1) === "reason" || (node.kind === "text" && valueAt(store.saved, path)?.length > LONG);
  const unit = !bare && unitOf(node);
  const box = html`<${Box} path=${path} shown=${textOf(current(path), node)} toEdits=${toEdits} lines=${isLong ? "wrapped" : undefined}
    class=${isNumeric(node) ? "number" : node.kind} placeholder=${node.kind === "date" ? "YYYY-MM-DD" : textOf(node.default, node)} ...${attributes} />`;
  if (node.kind === "file") return html`<span class="joined">${box}<${FileButton} onName=${(name) => set(path, name)}>Choose…<//></span>`;
  return unit ? html`<span class="joined">${box}<span class="unit">${unit}</span></span>` : box;
}
