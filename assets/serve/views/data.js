// The data files: what was found in them, and how to read them.

import { Field, Fields, Fold } from "../forms/field.js";
import { FileButton } from "../forms/files.js";
import { useAnswer } from "../model/api.js";
import { current, set } from "../model/editing.js";
import { nodeAt, titleOf } from "../model/outline.js";
import { idOf } from "../model/paths.js";
import { store } from "../model/store.js";
import { html } from "../preact.js";
import { Cells } from "./cells.js";

const OFTEN = ["units", "basis"];

export const dataFiles = () => current(["data"]) ?? [];

export function addFile(file) {
  if (!dataFiles().some((entry) => entry.file === file)) set(["data", dataFiles().length], { file });
}

export function useFindings() {
  const { format, data, valuation_date, amount_units, defaults } = store.values;
  return useAnswer(data && "findings", { values: { format, data, valuation_date, amount_units, defaults } }, 100);
}

function Cure({ path, findings }) {
  const name = path.at(-1), { companies } = findings, file = findings.files.length > 1 && findings.files[path[1]];
  const node = name === "company" && companies.length ? { kind: "choice", choices: companies.map((value) => ({ value, title: value })) } : nodeAt(path);
  return html`<${Field} path=${path} node=${node} title="${node.title ?? titleOf(name)}${file ? `, ${file.name}` : ""}" open />`;
}

export function Findings({ answer, error, busy }) {
  if (!dataFiles().length) return null;
  if (!answer) return html`<p class=${error ? "mistake" : "waiting"}>${error?.message ?? "Reading the files…"}</p>`;
  const cures = (paths) => paths.map((path) => html`<${Cure} key=${idOf(path)} path=${path} findings=${answer} />`);
  const list = (lines) => lines.length > 0 && html`<ul>${lines.map((line) => html`<li>${line.text}${cures(line.cures)}</li>`)}</ul>`;
  const places = answer.lines.filter((line) => line.is_place && !line.cures.length);
  return html`<section class="findings" aria-busy=${busy} aria-live="polite">
    <h2>${answer.problems.length ? "The data cannot be read as it stands" : "What was found"}</h2>
    ${answer.problems.map((problem, at) => html`<div class="refusal"><p><strong>${problem.place && `${problem.place}: `}</strong>${problem.text}</p>
      ${cures(problem.cures.filter((path) => !answer.problems.slice(0, at).some((other) => other.cures.map(idOf).includes(idOf(path)))))}</div>`)}
    ${list(answer.lines.filter((line) => !line.is_place || line.cures.length))}
    ${places.length > 0 && html`<details class="legend"><summary>Where each came from</summary>${list(places)}</details>`}
  </section>`;
}

export function Files({ answer }) {
  return dataFiles().map((entry, at) => {
    const path = ["data", at], file = answer?.files.find(({ name }) => name === entry.file);
    return html`<section class="card" key=${entry.file}>
      <div class="card-title"><h2>${entry.file}</h2>
        <div class="joined"><${FileButton} onName=${(name) => set([...path, "file"], name)}>Replace…<//>
          <button class="link" aria-label="Stop reading ${entry.file}" onClick=${() => set(path, null)}>Stop reading it</button></div></div>
      ${file && html`<${Cells} file=${file} />`}
      <${Fields} path=${path} only=${OFTEN} />
      <${Fold} path=${path} title="More on how to read this file" holds=${([name]) => !OFTEN.includes(name)}><${Fields} path=${path} except=${OFTEN} /><//>
    </section>`;
  });
}

export function Data() {
  const findings = useFindings();
  return html`<main id="main" class="page centered" tabindex="-1">
    <div class="heading" data-path=${idOf(["data"])}><h1>Data</h1><${FileButton} multiple onName=${addFile}>Add a data file…<//></div>
    <${Findings} ...${findings} /><${Files} ...${findings} />
  </main>`;
}
