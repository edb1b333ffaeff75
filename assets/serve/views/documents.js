// Reading a draft at the window's full width. Each highlighted gap leads to its field.

import { useAnswer } from "../model/api.js";
import { unsavedCount } from "../model/editing.js";
import { nodeAt, titleOf } from "../model/outline.js";
import { go, reveal } from "../model/places.js";
import { store } from "../model/store.js";
import { checked } from "../model/syncing.js";
import { html, useRef, useState } from "../preact.js";

// The toolbar stands in for the document's own navigation and marks.
const READING = `.side, .running.marks { display: none !important; }
  main { margin: 0 auto !important; max-width: 78rem !important; padding: 1.5rem 2rem 4rem !important; }
  mark.open { cursor: pointer; } mark.open:hover { text-decoration: underline; }`;

export function documentTitle(path) {
  const name = path.split("/").at(-1).replace(/\.\w+$/, "");
  return path.includes("/memos/") ? `Memo: ${nodeAt(["methods"]).fields[name]?.title ?? titleOf(name)}` : titleOf(name);
}

async function follow(mark) {
  await checked();
  const setting = mark.dataset.setting ?? mark.parentNode.querySelector("code")?.textContent;
  // A gap that stands for several items gives the start of their settings.
  const items = store.todo?.items ?? [];
  const item = items.find((entry) => entry.setting === setting) ?? items.find((entry) => setting && entry.setting.startsWith(setting));
  if (item?.path.length && !item.kept) reveal(item.path);
  else go(["todo"]);
}

const scrolled = new Map();

function Reader({ path, children }) {
  const frame = useRef(), [loaded, setLoaded] = useState(null), source = `documents/${path}?${store.server.revision}`;
  function onLoad() {
    const page = frame.current.contentDocument, view = page.defaultView;
    page.head.append(Object.assign(page.createElement("style"), { textContent: READING }));
    for (const mark of page.querySelectorAll("mark.open")) {
      Object.assign(mark, { tabIndex: 0, role: "link", title: "Go to this field" });
      mark.addEventListener("click", () => follow(mark));
      mark.addEventListener("keydown", ({ key }) => key === "Enter" && follow(mark));
    }
    view.scrollTo(0, scrolled.get(path) ?? 0);
    view.addEventListener("scroll", () => scrolled.set(path, view.scrollY));
    const contents = [...page.querySelectorAll(".side a")].map((link) => ({ id: link.hash.slice(1), title: link.textContent }));
    setLoaded({ source, contents, marks: page.querySelector(".running.marks")?.textContent });
  }
  const jump = ({ target }) => frame.current.contentDocument.getElementById(decodeURIComponent(target.value))?.scrollIntoView();
  return html`<div class="toolbar">${children}
      ${loaded?.contents.length > 0 && html`<select aria-label="Contents" onChange=${jump}><option value="">Contents</option>
        ${loaded.contents.map(({ id, title }) => html`<option value=${id}>${title}</option>`)}</select>`}
      <p class="hint">${loaded?.source !== source ? "Writing the draft…" : unsavedCount() ? "Unsaved changes are not in this draft." : "Click a highlighted gap to fill it."}</p>
      <strong class="marks">${loaded?.marks}</strong>
      <span class="badge ${path.split("/")[0]}">${titleOf(path.split("/")[0])}</span>
    </div>
    <iframe id="document" key=${source} ref=${frame} title=${documentTitle(path)} sandbox="allow-same-origin" src=${source} onLoad=${onLoad} />`;
}

export function Documents() {
  const { answer: paths, error } = useAnswer("documents"), path = paths?.find((own) => own === store.place[1]) ?? paths?.[0];
  const groups = Map.groupBy(paths ?? [], (own) => own.split("/")[0]);
  return html`<main id="main" class="reader" tabindex="-1"><h1 class="unseen">Drafts</h1>
    ${error || !path ? html`<p class="page ${error ? "mistake" : "waiting"}">${error?.message ?? "Working through the study…"}</p>` : html`<${Reader} path=${path}>
      <select aria-label="Document" value=${path} onChange=${({ target }) => go(["documents", target.value])}>
        ${[...groups].map(([folder, own]) => html`<optgroup label=${titleOf(folder)}>
          ${own.map((item) => html`<option value=${item}>${documentTitle(item)}</option>`)}</optgroup>`)}
      </select><//>`}
  </main>`;
}
