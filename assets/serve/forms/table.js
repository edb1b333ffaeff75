// A list or a map of flat items, as a table with an empty last row to add to.

import { current, set } from "../model/editing.js";
import { inWords, isSingle, titleOf } from "../model/outline.js";
import { idOf, isGroup } from "../model/paths.js";
import { html, useRef, useState } from "../preact.js";
import { Box } from "./box.js";
import { Control } from "./controls.js";
import { Sheet, warnOfLeftOver } from "./sheet.js";
import { isNumeric, unitOf, valueOf } from "./typing.js";

const MOST_COLUMNS = 10;
const MOST_BESIDE_NESTED = 7;

export const fitsACell = (node) => isSingle(node) || (node.kind === "list" && isSingle(node.item) && node.item.kind !== "rate" && !isNumeric(node.item));

export function fitsATable({ item }) {
  const fields = Object.values(item.fields ?? {});
  const nested = fields.filter((field) => !fitsACell(field)), flat = fields.length - nested.length;
  // A few optional tables of its own, such as a claim's history, can stand below the rows.
  return fitsACell(item) || (item.kind === "object" && flat <= MOST_COLUMNS
    && (!nested.length || (flat > nested.length && flat <= MOST_BESIDE_NESTED && nested.every(({ kind, required }) => kind === "list" && !required))));
}

/** What a map's keys are, as its description says: "by origin", "by age". */
export function keyTitle({ description = "" }) {
  const found = description.match(/\b(?:by|for|each) (?:starting |single )?(origin|age|year|segment|line|date|measure|rating|method)/i) ?? description.match(/\b(year)s\b/);
  return found ? titleOf(found[1]) : "Name";
}

function columnsOf(node) {
  if (node.item.kind !== "object") return [{ within: [], node: node.item, title: "Value" }];
  const columns = Object.entries(node.item.fields).filter(([, field]) => fitsACell(field))
    .map(([name, field]) => ({ within: [name], node: field, title: field.title }));
  const first = Object.keys(node.item.fields).find((name) => name !== "reason");
  const rank = ({ within: [name], node: field }) => (name === "reason" ? 2 : field.required || (name === first && !isNumeric(field)) ? 0 : 1);
  return columns.sort((one, other) => rank(one) - rank(other));
}

const simplified = (text) => text.toLowerCase().replace(/[^a-z0-9]/g, "");

export function Table({ path, node, label }) {
  const [pending, setPending] = useState("");
  const isMap = node.kind === "map", columns = columnsOf(node), held = isGroup(current(path)) ? current(path) : {};
  // JavaScript sorts keys that are years, which would move a row while it is being filled in.
  const order = useRef([]), present = Object.keys(held);
  order.current = [...new Set([...order.current.filter((key) => present.includes(key)), ...present])];
  const keys = isMap ? order.current : present.map(Number);
  const fresh = isMap ? (keys.includes(pending) ? "" : pending) : keys.length;

  function pasted(block, target) {
    const titles = [...(isMap ? [keyTitle(node)] : []), ...columns.map(({ title }) => title)].map(simplified);
    const isHeaded = block.length > 1 && block[0].every((text) => titles.includes(simplified(text)));
    const homes = block[0].map((text, at) => (isHeaded ? titles.indexOf(simplified(text)) : target.closest("td").cellIndex + at));
    const top = target.closest("tr").sectionRowIndex;
    let leftOver = 0;
    const edits = block.slice(isHeaded).filter((cells) => cells.some(Boolean)).flatMap((cells, row) => {
      const key = !isMap ? top + row : homes.includes(0) ? cells[homes.indexOf(0)] : [...keys, fresh][top + row];
      return cells.map((text, at) => {
        const column = columns[homes[at] - isMap];
        if (column && (key || !isMap)) return { path: [...path, key, ...column.within], value: valueOf(text, column.node, true) };
        leftOver += Boolean(text) && !(isMap && homes[at] === 0);
        return null;
      });
    });
    warnOfLeftOver(leftOver);
    return edits;
  }

  function keyCell(key, isNew) {
    const name = `${label}: ${keyTitle(node)} ${isNew ? "of a new row" : key}`;
    if (node.keys.choices) {
      const free = node.keys.choices.filter(({ value }) => !keys.includes(value));
      return !isNew ? titleOf(key) : html`<select aria-label=${name} value=${key} onChange=${({ target }) => setPending(target.value)}>
        <option value="">Add…</option>${free.map(({ value, title }) => html`<option value=${value}>${title}</option>`)}</select>`;
    }
    const renamed = (text) => (!text.trim() || keys.includes(text.trim()) ? [] : [{ path: [...path, text.trim()], value: held[key] }, { path: [...path, key] }]);
    return html`<${Box} path=${[...path, isNew ? "" : key]} shown=${key} aria-label=${name} placeholder="Add…" class="key"
      toEdits=${isNew ? () => [] : renamed} onText=${isNew ? (text) => setPending(text.trim()) : undefined} />`;
  }

  const row = (key, at) => {
    const isNew = at === keys.length, name = isMap ? key || "a new row" : `row ${at + 1}`;
    return html`<tr key=${at} data-path=${idOf([...path, key])}>
      ${isMap && html`<td class="text">${keyCell(key, isNew)}</td>`}
      ${columns.map((column) => html`<td class=${isNumeric(column.node) ? "" : "text"}>${key !== "" && html`
        <${Control} path=${[...path, key, ...column.within]} node=${column.node} bare aria-label="${label}: ${column.title}, ${name}" />`}</td>`)}
      <td>${!isNew && html`<button class="remove" aria-label="Remove ${name}" title="Remove"
        onClick=${() => (setPending(""), set([...path, key], null))}>×</button>`}</td>
    </tr>`;
  };

  return html`<${Sheet} label=${label} class="entry" pasted=${pasted} tabindex=${undefined}>
    <thead><tr>
      ${isMap && html`<th scope="col" class="text">${keyTitle(node)}</th>`}
      ${columns.map(({ title, node: field }) => html`<th scope="col" class=${isNumeric(field) ? "" : "text"} title=${inWords(field.description)}>
        ${title}${unitOf(field) && html` <span class="unit">(${unitOf(field)})</span>`}</th>`)}
      <td />
    </tr></thead>
    <tbody>${[...keys, fresh].map(row)}</tbody>
  <//>
  ${columns.length > 2 && html`<details class="legend"><summary>What the columns mean</summary><dl>
    ${columns.map(({ title, node: field }) => html`<dt>${title}</dt><dd>${inWords(field.description)}</dd>`)}</dl></details>`}`;
}
