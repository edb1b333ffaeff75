// The page's state: what is open, the edits not yet saved, and the server's latest answers.

import { capitalized, h, show } from "./dom.js";
import { figures } from "./figures.js";
import { factors, judgments, weights } from "./sections.js";

const POLL_MILLISECONDS = 600;
const $ = (id) => document.getElementById(id);
const page = {
  state: null, // The last state that loaded.
  revision: null,
  problems: [], // In the engagement's files.
  documentProblems: [],
  refusal: [], // Of the last edit or save.
  documents: [],
  view: null,
  steps: [], // Each action's edits, so that Undo takes back a whole action.
  begunOn: null, // The state on which the steps were begun.
  linked: {},
  note: "",
  rendering: false,
  offline: false,
};

class Refusal extends Error {
  constructor(problems) {
    super();
    this.problems = problems;
  }
}
const problemsOf = (error) => error.problems ?? [{ message: error.message }];

async function ask(path, body) {
  const response = await fetch(path, body && { method: "POST", body: JSON.stringify(body) });
  if (!response.ok) throw new Refusal((await response.json()).problems);
  return response;
}
const json = async (path, body) => (await ask(path, body)).json();

// One action at a time: each is worked out from the answer to the one before.
let queue = Promise.resolve();
function inTurn(action) {
  queue = queue.then(action).catch((error) => (page.refusal = problemsOf(error))).then(draw);
}

function place() {
  const asked = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  const segment = page.state?.segments.find(({ name }) => name === asked.segment) ?? page.state?.segments[0];
  const basis = segment?.bases.includes(asked.basis) ? asked.basis : segment?.bases[0];
  const sections = Object.keys(page.view?.sections ?? { [asked.section ?? "paid"]: null });
  const section = sections.includes(asked.section) ? asked.section : sections[0];
  return { segment: segment?.name, basis, section, ...(asked.document && { document: asked.document }) };
}

function link(text, to, current) {
  const { document: _, ...here } = place();
  return h("a", { href: `#${new URLSearchParams({ ...here, ...to })}`, "aria-current": current && "page" }, text);
}

const isStale = () => page.steps.length > 0 && page.begunOn.file !== page.state.file;
const unsaved = (steps = page.steps) => ({ file: page.begunOn.file, edits: steps.flat() });

async function preview(steps) {
  if (!page.steps.length) page.begunOn = page.state;
  const { segment, basis } = place();
  page.view = await json("view", { ...unsaved(steps), segment, basis });
  Object.assign(page, { steps: page.view.changed ? steps : [], refusal: [] });
}

function isLinked({ segment, sections }, name) {
  return sections[name].alike && (page.linked[`${name}/${segment}`] ?? sections[name].linked);
}

function editor({ segment, basis }, section) {
  return (changes) => inTurn(async () => {
    const bases = isLinked(page.view, section) ? ["net", "gross"] : [basis];
    const edits = changes(page.view.sections[section]).map(([path, value]) => ({ segment, bases, section, path, value }));
    page.note = "";
    if (edits.length) await preview([...page.steps, edits]);
  });
}

async function review() {
  if (!page.steps.length) return;
  const [lines, asked] = [await json("difference", unsaved()), unsaved()];
  const line = (text) => text.startsWith("@@")
    ? h("div.at", {}, `Line ${text.match(/\+(\d+)/)[1]}`)
    : h("div", { class: { "+": "added", "-": "removed" }[text[0]] }, text);
  const save = async () => {
    $("review").close();
    await ask("save", asked);
    Object.assign(page, { steps: [], note: `Saved to ${page.state.name}.` });
    await refresh();
  };
  show($("review"), h("h2", {}, `Changes to ${page.state.name}`), h("div.lines", {}, lines.map(line)),
    h("div.actions", {},
      h("button.quiet", { onclick: () => $("review").close() }, "Keep editing"),
      h("button.primary", { onclick: () => inTurn(save), autofocus: true }, "Save")));
  $("review").showModal();
}

async function refresh() {
  const state = await json("state");
  if (state.revision === page.revision) return;
  Object.assign(page, { revision: state.revision, problems: state.problems });
  if (state.problems.length) return;
  page.state = state;
  try {
    if (!isStale()) await preview(page.steps);
  } finally {
    loadDocuments();
  }
}

let latestLoad = 0;
async function loadDocuments() {
  const [load, { document: name }, frame] = [++latestLoad, place(), $("document")];
  const key = `${page.revision}/${name}`;
  page.rendering = Boolean(name) && frame.dataset.key !== key;
  let problems = [];
  try {
    page.documents = await json("documents");
    if (page.rendering && name && load === latestLoad) {
      // Asked for first, so that a mistake leaves the last good page in the frame.
      await ask(`documents/${name}`);
      if (load !== latestLoad) return;
      const top = frame.dataset.name === name ? frame.contentWindow.scrollY : 0;
      frame.onload = () => frame.contentDocument.fonts.ready.then(() => frame.contentWindow.scrollTo(0, top));
      frame.contentWindow.location.replace(new URL(`documents/${name}?${page.revision}`, location.href));
      Object.assign(frame.dataset, { key, name });
    }
  } catch (error) {
    problems = problemsOf(error);
  }
  if (load === latestLoad) Object.assign(page, { documentProblems: problems, rendering: false });
  draw();
}

const problem = ({ place: where, message, remedy }) =>
  h("p", {}, where && h("strong", {}, `${where}: `),
    [message, remedy].filter(Boolean).join(" ").split("`").map((text, at) => (at % 2 ? h("code", {}, text) : text)));

function notices() {
  const problems = page.problems.length ? page.problems : page.documentProblems;
  if (page.offline) return h("div.problem", {}, h("p", {}, "The server has stopped. Run reportgen serve again and open the new address."));
  if (problems.length) return h("div.problem", {}, h("h2", {}, "The engagement does not build"), problems.map(problem),
    h("p.hint", {}, "Correct the file and save it; this page follows."));
  if (!isStale()) return null;
  const canKeep = page.begunOn.selections === page.state.selections;
  const keep = () => ((page.begunOn = page.state), preview(page.steps));
  return h("div.problem", {}, h("h2", {}, `${page.state.name} was changed elsewhere`),
    h("p", {}, canKeep ? "Its selections are as they were, so your unsaved changes still apply."
      : "Its selections changed too, so your unsaved changes cannot be saved over it. Note what you need, then discard them."),
    canKeep && h("button.primary", { onclick: () => inTurn(keep) }, "Keep my changes"));
}

function side(here) {
  const { state } = page;
  const title = (path) => capitalized(path.split("/").at(-1).replace(".html", "").replaceAll("-", " ").replace("ulae", "ULAE"));
  const list = (heading, links) => links.length > 0 && [h("h3", {}, heading), ...links];
  const documents = (memos) => page.documents.filter((path) => path.includes("/memos/") === memos)
    .map((path) => link(title(path), { document: path }, here.document === path));
  return [
    h("p.company", {}, state.company), h("p.date", {}, state.date),
    list("Selections", state.segments.map(({ name, title }) => link(title, { segment: name }, !here.document && name === here.segment))),
    list("Documents", page.documents.length ? documents(false) : [h("p.date", {}, page.documentProblems.length ? "None" : "Preparing…")]),
    list("Memos", documents(true)),
  ];
}

function selections(here) {
  const { view } = page;
  const [name, section] = [here.section, view.sections[here.section]];
  const edit = editor(view, name);
  const { bases } = page.state.segments.find((segment) => segment.name === here.segment);
  const other = bases.find((basis) => basis !== view.basis);
  const relink = (event) => (page.linked[`${name}/${view.segment}`] = event.target.checked);
  return [
    h("header", {}, h("h1", {}, view.title), h("span.units", {}, view.units),
      h("nav.bases", { "aria-label": "Basis" }, bases.map((basis) => link(capitalized(basis), { basis }, basis === view.basis)))),
    figures(view),
    h("nav.tabs", { "aria-label": "Selections" },
      Object.entries(view.sections).map(([key, { title }]) => link(title, { section: key }, key === name)),
      other && (section.alike
        ? h("label", {}, h("input", { type: "checkbox", checked: isLinked(view, name), onchange: relink }), ` Change ${other} too`)
        : h("span", {}, `${capitalized(other)} has its own selections here`))),
    h("section", { "data-key": `${view.segment}/${view.basis}/${name}` },
      name === "weights" ? weights(section, edit, view.unpaid) : factors(name, section, edit), judgments(section, edit)),
  ];
}

function footer(here) {
  const count = page.steps.length;
  const button = (kind, text, action, disabled) => h(`button.${kind}`, { onclick: () => inTurn(action), disabled }, text);
  const status = page.rendering ? "Preparing the document…"
    : count ? `${count} unsaved ${count > 1 ? "changes" : "change"}${here.document ? ", not yet in the documents" : ""}`
    : page.note || "No unsaved changes";
  return [
    h("div.refusal", { role: "alert" }, page.refusal.map(problem)),
    h("div.actions", {}, h("span.status", { role: "status" }, status),
      button("quiet", "Undo", () => preview(page.steps.slice(0, -1)), !count || isStale()),
      button("quiet", "Discard", () => preview([]), !count),
      // Never disabled for want of changes: the click may be what commits a typed figure.
      button(count ? "primary" : "quiet", "Review and save", review, isStale())),
  ];
}

function draw() {
  const here = place();
  show($("notices"), notices());
  $("selections").hidden = Boolean(here.document) || (!page.view && page.problems.length > 0);
  $("selections").inert = page.offline || page.problems.length > 0 || isStale();
  $("document").hidden = !here.document || $("document").dataset.name !== here.document;
  if (!page.state) return;
  document.title = `${page.state.company} · reportgen`;
  show($("side"), side(here));
  show($("unsaved"), footer(here));
  if (page.view) show($("selections"), selections(here));
}

async function poll() {
  const [revision, offline] = await json("state").then((state) => [state.revision, false], () => [page.revision, true]);
  if (revision !== page.revision || offline !== page.offline) {
    page.offline = offline;
    inTurn(() => offline || refresh());
    await queue;
  }
  setTimeout(poll, POLL_MILLISECONDS);
}

addEventListener("hashchange", () => inTurn(async () => {
  if (!page.state || page.problems.length) return;
  loadDocuments();
  if (!place().document && !isStale()) await preview(page.steps);
}));
addEventListener("beforeunload", (event) => page.steps.length && event.preventDefault());
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey)) return;
  const isUndo = event.key === "z" && !event.target.matches("input") && !$("review").open;
  if (event.key !== "s" && !isUndo) return;
  event.preventDefault();
  document.activeElement.blur();
  inTurn(isUndo ? () => preview(page.steps.slice(0, -1)) : review);
});
poll();
