// The frame of the page: its bar, the current view, and what needs attention.

import { redo, undo, unsavedCount } from "../model/editing.js";
import { counted } from "../model/outline.js";
import { address } from "../model/places.js";
import { review } from "../model/saving.js";
import { store } from "../model/store.js";
import { html, useLayoutEffect } from "../preact.js";
import { Selecting } from "../selecting/segments.js";
import { Data } from "./data.js";
import { Documents } from "./documents.js";
import { focusTarget } from "./focusing.js";
import { Notices } from "./notices.js";
import { Package } from "./package.js";
import { Review } from "./review.js";
import { Settings } from "./settings.js";
import { Start } from "./start.js";
import { Todo } from "./todo.js";

const PAGES = {
  data: ["Data", Data],
  summary: ["Selections", Selecting],
  settings: ["Settings", Settings],
  todo: ["To do", Todo],
  documents: ["Drafts", Documents],
  package: ["Build", Package],
};

function Bar({ page }) {
  const { server } = store, count = unsavedCount(), open = store.todo?.items?.length;
  return html`<header class="bar">
    <a class="skip" href="#main" onClick=${(event) => (event.preventDefault(), document.getElementById("main").focus())}>Skip to the content</a>
    <div class="whose"><strong title=${server?.company}>${server?.company ?? "reportgen"}</strong><span>${server?.date}</span></div>
    ${server?.started && html`
      <nav aria-label="Engagement">${Object.entries(PAGES).map(([name, [title]]) => html`
        <a href=${address(name)} aria-current=${name === page ? "page" : undefined}>${title}${name === "todo" && open > 0 && html` <span class="count">${open}</span>`}</a>`)}
      </nav>
      <p role="status">${store.status || (count ? counted(count, "unsaved change") : "No unsaved changes")}</p>
      <button aria-disabled=${!store.steps.length} title="Ctrl+Z" onClick=${undo}>Undo</button>
      <button aria-disabled=${!store.undone.length} title="Ctrl+Y" onClick=${redo}>Redo</button>
      <button class="save ${count ? "due" : ""}" title="Ctrl+S" onClick=${review}>Review and save</button>`}
  </header>`;
}

export function Shell() {
  const { server, outline, place } = store, page = Object.hasOwn(PAGES, place[0]) ? place[0] : "summary";
  const [title, View] = server?.started === false ? ["Start", Start] : server && outline ? PAGES[page] : ["Loading", Waiting];
  useLayoutEffect(() => {
    document.title = [title, server?.company, "reportgen"].filter(Boolean).join(" · ");
  });
  useLayoutEffect(focusTarget);
  return html`<${Bar} page=${page} /><${View} /><${Notices} />
    ${store.review && html`<${Review} />`}`;
}

const Waiting = () => html`<main id="main" class="page"><h1 class="waiting">
  ${store.server?.problems.length ? "The engagement cannot be read yet" : "Reading the engagement…"}</h1></main>`;
