// The open items and the reviewer's questions, answered in place.

import { Field } from "../forms/field.js";
import { fitsACell } from "../forms/table.js";
import { current, set } from "../model/editing.js";
import { counted, nodeAt, trail } from "../model/outline.js";
import { startsWith } from "../model/paths.js";
import { address, reveal } from "../model/places.js";
import { store } from "../model/store.js";
import { html, useRef } from "../preact.js";

const keyOf = ({ setting, label }) => `${setting} ${label}`;

/** So that the list does not jump, what has been answered stays until the page is left,
 * and a new item whose field is in an entry already, such as a tail's reason, keeps that entry open instead. */
function useListed(entries = []) {
  const { current: seen } = useRef(new Map()), earlier = [...seen.values()], open = new Set();
  for (const entry of entries) {
    const host = !seen.has(keyOf(entry)) && earlier.find((other) => answersTo(other).some((own) => startsWith(entry.path, own)));
    if (!host) seen.set(keyOf(entry), entry);
    open.add(keyOf(host || entry));
  }
  return [...seen.values()].map((entry) => ({ ...entry, isDone: !open.has(keyOf(entry)) }));
}

const isSmall = (path) => path.length > 0 && (fitsACell(nodeAt(path)) || nodeAt(path).nil);

/** The further fields that can answer it on the spot. */
function answersTo({ path, also, isQuestion }) {
  const { short, fields, kind } = nodeAt(path);
  const isTable = ["list", "map"].includes(kind) && !isSmall(path) && !["data", "segments", "methods"].includes(path[0]);
  // A tail, for one, is a single figure with a reason.
  const own = short && fields?.reason ? [[...path, short], [...path, "reason"]] : isTable ? [path] : [];
  const inWords = isQuestion && path[0] === "segments" && !own.length && !isSmall(path) ? [[...path.slice(0, 2), "commentary"]] : [];
  return [...own, ...also.filter(isSmall), ...inWords];
}

function Entry(entry) {
  const { label, detail, path, kept, isDone } = entry, isDirect = isSmall(path) && !detail && !entry.isQuestion;
  const waiting = kept ? current(["carried_over"])?.indexOf(kept) : -1;
  const node = nodeAt(path), unrepeated = node.description?.startsWith(label) ? { ...node, description: node.description.slice(label.length).replace(/^[.,;:] ?/, "") } : node;
  return html`<li class=${isDone ? "done" : ""}>
    <span class="state" role="img" aria-label=${isDone ? "Done" : "Open"}>${isDone && "✓"}</span>
    <div class="entry">
      ${!isDirect && html`<p class="label">${label}</p>${detail && html`<p>${detail}</p>`}`}
      ${isSmall(path) && html`<${Field} path=${path} node=${unrepeated} title=${isDirect ? label : undefined} open />`}
      ${answersTo(entry).map((own) => html`<${Field} path=${own} open=${false} />`)}
      ${waiting >= 0 && html`<button class="button" onClick=${() => set(["carried_over", waiting], null)}>I have reviewed this</button>`}
    </div>
    ${path.length > 0 && html`<button class="link where" title="Go to this field" onClick=${() => reveal(path)}>${trail(path)}</button>`}
  </li>`;
}

function List({ entries }) {
  const groups = Map.groupBy(entries, ({ path }) => (path.length ? trail(path.slice(0, path[0] === "segments" ? 2 : 1)) : "Other"));
  return [...groups].map(([title, own]) => html`<section key=${title}><h2>${title}</h2>
    <ul class="todo">${own.map((entry) => html`<${Entry} key=${keyOf(entry)} ...${entry} />`)}</ul></section>`);
}

export function Todo() {
  const { items, questions } = store.todo ?? {}, listed = useListed(items), asked = useListed(questions);
  return html`<main id="main" class="page centered" tabindex="-1">
    <h1>To do</h1>
    <p class="lead">${!items ? (store.todo ? "The list needs the mistake below to be corrected." : "Checking the engagement…")
      : items.length ? `${counted(items.length, "open item")} between this draft and the final package.`
      : html`Nothing is open. You can <a href=${address("package")}>build the final package</a>.`}</p>
    <${List} entries=${listed} />
    ${asked.length > 0 && html`<section><h2>What a reviewer would ask</h2><p class="hint">These do not hold up the final package.</p>
      <ul class="todo">${asked.map((entry) => html`<${Entry} isQuestion key=${keyOf(entry)} ...${entry} />`)}</ul></section>`}
  </main>`;
}
