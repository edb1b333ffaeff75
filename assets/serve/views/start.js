// Starting an engagement in a folder that has none.

import { Field } from "../forms/field.js";
import { FileButton, upload } from "../forms/files.js";
import { ask, Refusal, tell, useAnswer } from "../model/api.js";
import { setSteps } from "../model/editing.js";
import { go } from "../model/places.js";
import { store, update } from "../model/store.js";
import { pulse } from "../model/syncing.js";
import { html, useEffect, useState } from "../preact.js";
import { addFile, dataFiles, Files, Findings, useFindings } from "./data.js";

const ISSUED = ["out/manifest.json", "out/confidential/results.json"];

/** Sends a copy of last period's folder, less its documents, and gives its name. */
async function sendLastPeriod(files) {
  const named = new Map(files.map((file) => [file.webkitRelativePath.replace(/^[^/]*\//, ""), file]));
  if (!named.has("engagement.yaml")) throw new Refusal([{ message: "That folder has no engagement.yaml.", remedy: "Choose last period’s engagement folder." }]);
  await ask("start/forget", {});
  for (const [name, file] of named) {
    if (ISSUED.includes(name) || !/^out\/|(^|\/)(\.|~\$)/.test(name)) await upload(file, name, "&last");
  }
  return files[0].webkitRelativePath.split("/")[0];
}

export function Start() {
  const { answer: offer } = useAnswer("start"), findings = useFindings();
  const [last, setLast] = useState(null), [isBusy, setBusy] = useState(false);
  useEffect(() => {
    if (offer) update({ outline: offer.outline });
  }, [offer]);
  if (!offer || !store.outline) return html`<main id="main" class="page"><h1 class="waiting">Looking in the folder…</h1></main>`;

  const unused = offer.files.filter((name) => !dataFiles().some(({ file }) => file === name));
  // Last period's engagement may know how to read what a first look cannot.
  const isReady = dataFiles().length > 0 && !isBusy && (last || (!findings.busy && findings.answer?.problems.length === 0));
  const obstacle = !last && findings.answer?.problems[0];
  async function begin() {
    setBusy(true);
    await pulse(async () => {
      const lines = await ask(last ? "start/roll" : "start/afresh", { values: store.values });
      setSteps([], { notice: lines.length ? { lines } : null });
      go([last ? "todo" : "summary"]);
    }).catch(tell);
    setBusy(false);
  }

  return html`<main id="main" class="page centered" tabindex="-1">
    <h1>Start an engagement</h1>
    <p class="lead">One file of triangles, or a loss run, is enough for a complete draft. Files are copied to${" "}
      <code>${offer.folder}</code> and stay on this computer.</p>
    <${FileButton} multiple primary=${!dataFiles().length} zone="or drop them here: Excel, CSV or Parquet" onName=${addFile}>Choose data files…<//>
    ${unused.length > 0 && html`<p class="or">Already in the folder:
      ${unused.map((name) => html`<button class="button" onClick=${() => addFile(name)}>Use ${name}</button>`)}</p>`}
    <p class="or">${last ? html`<span>Rolling forward from <strong>${last}</strong>, with its selections and words.</span>
        <button class="link" onClick=${() => ask("start/forget", {}).then(() => setLast(null), tell)}>Start afresh instead</button>`
      : html`Did you do last period’s in reportgen?
        <${FileButton} webkitdirectory=${true} onFiles=${(files) => sendLastPeriod(files).then(setLast)}>Roll its folder forward…<//>`}</p>
    <${Findings} ...${findings} /><${Files} ...${findings} />
    ${dataFiles().length > 0 && html`${!last && html`<${Field} path=${["report"]} />`}<${Field} path=${["valuation_date"]} />
      <div class="actions last">${obstacle && html`<p class="mistake">${obstacle.text}</p>
        <button class="button" onClick=${() => document.querySelector(".findings").scrollIntoView({ block: "center" })}>Show</button>`}<button class="primary" disabled=${!isReady} onClick=${begin}>
        ${isBusy ? "Working…" : last ? "Roll forward" : "Start the engagement"}</button></div>`}
  </main>`;
}
