// A page of forms for each section of the engagement.

import { Content, Fields } from "../forms/field.js";
import { current, set } from "../model/editing.js";
import { inWords, nodeAt } from "../model/outline.js";
import { startsWith } from "../model/paths.js";
import { address, go, isGeneral, placeOf } from "../model/places.js";
import { store } from "../model/store.js";
import { html } from "../preact.js";
import { Side } from "./side.js";

// These have pages of their own.
const ELSEWHERE = ["format", "data", "segments", "carried"];

// Sections that have had an open item keep their place once it is answered.
const needed = new Set();

function Methods() {
  return html`<ul class="methods">${Object.entries(nodeAt(["methods"]).fields).map(([name, { title, description }]) => html`<li>
    <div><strong>${title}</strong><p class="hint">${description}</p></div>
    ${current(["methods", name]) ? html`<a href=${address("settings", "methods", name)} aria-label="Settings of ${title}">In use</a>`
      : html`<button class="button" aria-label="Add ${title}" onClick=${() => (set(["methods", name], {}), go(["settings", "methods", name]))}>Add</button>`}
  </li>`)}</ul>`;
}

export function Settings() {
  const { fields } = store.outline, names = Object.keys(fields).filter((name) => !ELSEWHERE.includes(name));
  const methods = Object.keys(current(["methods"]) ?? {}).filter((name) => fields.methods.fields[name]);
  const [, section, method] = store.place, isMethod = section === "methods" && methods.includes(method);
  const path = isMethod ? [section, method] : Object.hasOwn(fields, section) ? [section] : [];
  const here = path.length ? path : ["general"], node = nodeAt(path);
  const link = (parts, title) => ({
    place: ["settings", ...parts], title, isCurrent: String(parts) === String(here), isInner: parts.length > 1,
    count: store.todo?.items?.filter((item) => String(placeOf(item.path)) === String(["settings", ...parts])).length,
  });
  const sections = names.filter((name) => name !== "methods" && !isGeneral(fields[name]));
  for (const item of store.todo?.items ?? []) needed.add(item.path[0]);
  const isUsed = (name) => store.saved[name] || needed.has(name);
  const listed = (own) => own.map((name) => link([name], fields[name].title));
  const links = [link(["general"], "General"), ...listed(sections.filter(isUsed)),
    link(["methods"], fields.methods.title), ...methods.map((name) => link(["methods", name], fields.methods.fields[name].title)),
    ...listed(sections.filter((name) => !isUsed(name))).map((own, at) => ({ ...own, heading: !at && "Where they apply" }))];
  return html`<div class="split"><${Side} label="Sections" links=${links} />
    <main id="main" class="page" tabindex="-1" key=${String(path)}>
      <div class="heading"><h1>${node.title && path.length ? node.title : "General"}</h1>
        ${isMethod && html`<button class="button" onClick=${() => (set(path, null), go(["settings", "methods"]))}>Remove this method</button>`}</div>
      <p class="lead">${path.length ? inWords(node.description) : "The kind of report, its dates and the last report."}</p>
      ${isMethod && store.overview && html`<p class="hint">Amounts are in ${store.overview.unit}, as the data is, unless a setting says otherwise.</p>`}
      ${!path.length ? html`<${Fields} path=${[]} only=${names.filter((name) => isGeneral(fields[name]))} />`
        : startsWith(["methods"], path) ? html`<${Methods} />` : html`<${Content} path=${path} />`}
    </main></div>`;
}
