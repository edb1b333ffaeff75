// The form for any setting, drawn from its node in the outline.

import { current, set } from "../model/editing.js";
import { inWords, isSingle, itemTitle, nodeAt } from "../model/outline.js";
import { idOf, isEmpty, isGroup, startsWith } from "../model/paths.js";
import { store } from "../model/store.js";
import { html, useId, useState } from "../preact.js";
import { problemAt } from "./box.js";
import { Control, isTick } from "./controls.js";
import { FileButton } from "./files.js";
import { Prose } from "./prose.js";
import { fitsACell, fitsATable, keyTitle, Table } from "./table.js";
import { textOf } from "./typing.js";

const isOpenItem = (path) => store.todo?.items?.some((item) => !item.kept && idOf(item.path) === idOf(path));
const Needed = ({ path }) => isOpenItem(path) && html` <span class="needed" aria-hidden="true">To do</span>`;
const Mistake = ({ path, id }) => problemAt(path) && html`<p class="mistake" id=${id}>${problemAt(path).text}</p>`;

function Single({ path, node, title }) {
  const id = useId(), shared = { id, path, "aria-describedby": `${id}-about ${id}-mistake` };
  const about = inWords(node.description) + (node.kind === "list" ? " Separate them with commas." : "");
  return html`<div class="field ${node.kind} ${isTick(node) ? "tick" : ""}">
    <div class="caption"><label for=${id}>${title}</label><${Needed} path=${path} /></div>
    <div class="control">
      ${node.kind === "prose" ? html`<${Prose} ...${shared} />` : html`<${Control} node=${node} ...${shared} />`}
      <${Mistake} path=${path} id="${id}-mistake" />
    </div>
    <p class="hint" id="${id}-about">${about}</p>
  </div>`;
}

/** Its content is drawn only while it is open. It opens for a field within it that is being gone to. */
export function Fold({ path, title, open = false, holds = () => true, children }) {
  const [isOpen, setOpen] = useState(open);
  if (!isOpen && store.target && startsWith(store.target, path) && holds(store.target.slice(path.length))) setOpen(true);
  return html`<details class="fold" open=${isOpen} onToggle=${({ target }) => setOpen(target.open)}>
    <summary>${title}</summary>${isOpen && html`<div class="folded">${children}</div>`}
  </details>`;
}

/** An object's settings, or those `only` named, with the reason last. */
export function Fields({ path, node = nodeAt(path), only = Object.keys(node.fields ?? {}), except = [], open }) {
  const names = only.filter((name) => node.fields?.[name] && !except.includes(name));
  return names.sort((first, second) => (first === "reason") - (second === "reason"))
    .map((name) => html`<${Field} key=${idOf([...path, name])} path=${[...path, name]} node=${node.fields[name]} open=${open} />`);
}

function Cards({ path, node, title }) {
  const [name, setName] = useState(""), held = isGroup(current(path)) ? current(path) : {}, isMap = node.kind === "map";
  const keys = Object.keys(held).map((key) => (isMap ? key : Number(key)));
  function add(event) {
    event.preventDefault();
    if (isMap && (!name.trim() || keys.includes(name.trim()))) return;
    set([...path, isMap ? name.trim() : keys.length], node.item.kind === "list" ? [] : {});
    setName("");
  }
  return html`${keys.map((key) => {
    const own = itemTitle([...path, key]);
    return html`<div class="card" key=${key} role="group" aria-label=${own} data-path=${idOf([...path, key])}>
      <div class="card-title"><strong>${own}</strong>
        <button class="link" aria-label="Remove ${own}" onClick=${() => set([...path, key], null)}>Remove</button></div>
      <${Content} path=${[...path, key]} node=${node.item} title=${own} />
    </div>`;
  })}
  <form class="joined" onSubmit=${add}>
    ${isMap && html`<input type="text" aria-label="${title}: ${keyTitle(node).toLowerCase()} to add" placeholder=${keyTitle(node)}
      value=${name} onInput=${({ target }) => setName(target.value)} />`}
    <button class="button" aria-label="Add to ${title}">Add</button>
  </form>`;
}

/** What a table's rows hold beyond their cells. */
function Nested({ path, node }) {
  const names = Object.entries(node.item.fields ?? {}).filter(([, field]) => !fitsACell(field)).map(([name]) => name);
  return names.length > 0 && Object.keys(current(path)).map((key) => {
    const own = [...path, node.kind === "list" ? Number(key) : key], titles = names.map((name) => node.item.fields[name].title.toLowerCase());
    return html`<${Fold} key=${key} path=${own} holds=${([name]) => names.includes(name)} open=${names.some((name) => current([...own, name]))}
      title="${itemTitle(own)}: ${titles.join(" and ")}"><${Fields} path=${own} node=${node.item} only=${names} /><//>`;
  });
}

function Collection({ path, node, title }) {
  const value = current(path);
  if (node.table && typeof value === "string") {
    return html`<${Single} path=${path} title="Read from" node=${{ kind: "file", description: "Empty this box to enter the rows here instead." }} />`;
  }
  const isNil = node.nil && value != null && !isGroup(value);
  return html`${!isNil && html`<${fitsATable(node) ? Table : Cards} path=${path} node=${node} label=${title} title=${title} />`}
    ${fitsATable(node) && isGroup(value) && html`<${Nested} path=${path} node=${node} />`}
    ${node.default?.length > 0 && isEmpty(value) && html`<p class="hint">Left empty, it is ${textOf(node.default, node)}.</p>`}
    ${node.nil && (isNil || isEmpty(value)) && html`<label class="switch"><input type="checkbox" checked=${isNil}
      onChange=${() => set(path, isNil ? null : 0)} /> There are none</label>`}
    ${node.table && isEmpty(value) && html`<p class="hint or">Type or paste the rows, or
      <${FileButton} onName=${(name) => set(path, name)}>Read them from a file…<//></p>`}`;
}

function Either({ path, node, title }) {
  const value = current(path), [wanted, setWanted] = useState(0);
  const fits = (option) => (isSingle(option) ? !isGroup(value) : isGroup(value) && Array.isArray(value) === (option.kind === "list"));
  const at = value == null ? wanted : Math.max(node.options.findIndex(fits), 0), option = node.options[at];
  return html`<div class="segmented" role="group" aria-label="Form of ${title}">${node.options.map((other, index) => html`
    <button aria-pressed=${index === at} onClick=${() => index === at || (setWanted(index), set(path, null))}>${isSingle(other) ? "One value" : "A table"}</button>`)}</div>
    <${Content} path=${path} node=${option} title=${title} />`;
}

/** A group's own content, without its heading. */
export function Content({ path, node = nodeAt(path), title = node.title }) {
  if (fitsACell(node)) return html`<${Single} path=${path} node=${node} title=${title} />`;
  const Kind = { object: Fields, either: Either }[node.kind] ?? Collection;
  return html`<div data-path=${idOf(path)}><${Mistake} path=${path} /><${Kind} path=${path} node=${node} title=${title} /></div>`;
}

export function Field({ path, node = nodeAt(path), title = node.title ?? "Value", open }) {
  if (fitsACell(node)) return html`<${Single} path=${path} node=${node} title=${title} />`;
  const isWanted = open ?? (node.required || current(path) != null || store.todo?.items?.some((item) => startsWith(item.path, path)));
  return html`<${Fold} path=${path} open=${Boolean(isWanted)}
    title=${html`${title}<${Needed} path=${path} /> <span class="hint">${inWords(node.description)}</span>`}>
    <${Content} path=${path} node=${node} title=${title} />
  <//>`;
}
