// Building the package, and downloading it.

import { ask, tell } from "../model/api.js";
import { unsavedCount } from "../model/editing.js";
import { counted } from "../model/outline.js";
import { address } from "../model/places.js";
import { store } from "../model/store.js";
import { html, useEffect, useState } from "../preact.js";
import { documentTitle } from "./documents.js";

const FORMATS = { pdf: "PDF", docx: "Word", pptx: "PowerPoint", xlsx: "Excel", html: "HTML", csv: "CSV", json: "JSON" };
const FOLDERS = {
  public: ["Public", "For the public record."],
  confidential: ["Confidential", "It holds your estimates. Never file it in public."],
};
const formatOf = (path) => path.split(".").at(-1);
const linkTo = (path) => `downloads/${path.split("/").map(encodeURIComponent).join("/")}`;

function Folder({ name, files }) {
  const [title, note] = FOLDERS[name], order = Object.keys(FORMATS);
  const documents = [...Map.groupBy(files, documentTitle)].sort(([first], [second]) => first.startsWith("Memo") - second.startsWith("Memo"));
  return html`<section class="card folder ${name}">
    <div class="card-title"><h2>${title}</h2><a class="button" download href=${linkTo(`${name}.zip`)}>Download all ${name} files</a></div>
    <p class="hint">${note}</p>
    <ul>${documents.map(([own, paths]) => html`<li><span>${own}</span>
      ${paths.sort((first, second) => order.indexOf(formatOf(first)) - order.indexOf(formatOf(second))).map((path) => html`
        <a download href=${linkTo(path)} aria-label="${own}, ${FORMATS[formatOf(path)]}">${FORMATS[formatOf(path)] ?? formatOf(path)}</a>`)}</li>`)}</ul>
  </section>`;
}

function Progress({ news, cancel }) {
  const { status, step, problems = [], warnings = [] } = news;
  return html`<div class="progress" aria-live="polite">
    ${status === "running" && html`<progress aria-label="Building" /><span>${step}…</span><button class="button" onClick=${cancel}>Cancel</button>`}
    ${status === "cancelled" && html`<p>Cancelled. The earlier files stand.</p>`}
    ${status === "done" && html`<p class="good">The ${news.final ? "final" : "draft"} package is built.</p>`}
    ${problems.map(({ place, message, remedy }) => html`<p class="mistake">${place} ${message} ${remedy}</p>`)}
    ${warnings.map((warning) => html`<p class="warning">${warning}</p>`)}
  </div>`;
}

export function Package() {
  const [news, setNews] = useState({}), [built, setBuilt] = useState(null), isRunning = news.status === "running";
  useEffect(() => {
    const timer = (isRunning || !news.status) && setTimeout(() => ask("build").then(setNews, tell), isRunning ? 300 : 0);
    return () => clearTimeout(timer);
  }, [news]);
  useEffect(() => {
    if (!isRunning) ask("downloads").then(setBuilt, tell);
  }, [isRunning, store.server.revision]);

  const order = (action, final = false) => () => ask(`build/${action}`, { final }).then(setNews, tell);
  const open = store.todo?.items?.length, isHeld = isRunning || unsavedCount() > 0;
  const folders = Object.keys(FOLDERS).map((name) => ({ name, files: built?.files.filter((path) => path.startsWith(`${name}/`)) ?? [] }));
  return html`<main id="main" class="page centered" tabindex="-1">
    <h1>Build the package</h1>
    <p class="lead">${unsavedCount() ? "Save your changes first: the package is built from the saved engagement."
      : open ? html`A draft highlights what is missing. The final package waits on <a href=${address("todo")}>${counted(open, "open item")}</a>.`
      : open === 0 ? "Nothing is open, so the final package can be built." : "Checking for open items…"}</p>
    <div class="joined">
      <button class=${open === 0 ? "button" : "primary"} disabled=${isHeld} onClick=${order("start")}>Build a draft</button>
      <button class=${open === 0 ? "primary" : "button"} disabled=${isHeld || open !== 0} onClick=${order("start", true)}>Build the final package</button>
    </div>
    <${Progress} news=${news} cancel=${order("cancel")} />
    ${built?.files.length > 0 && html`
      <div class="heading"><h2>The last build: ${built.final ? "final" : "a draft"}</h2>
        <a download href=${linkTo("all-confidential.zip")}>Download everything, confidential files included</a></div>
      ${!built.current && html`<p class="warning">The engagement has changed since these were built.</p>`}
      <div class="folders">${folders.filter(({ files }) => files.length).map((folder) => html`<${Folder} ...${folder} />`)}</div>
      <p class="hint">They are also in <code>${built.folder}</code>.</p>`}
  </main>`;
}
