// A triangle's link ratios as a heat map, its averages and other patterns, and the selected factors.

import { Box, problemAt } from "../forms/box.js";
import { Control } from "../forms/controls.js";
import { Fields, Fold } from "../forms/field.js";
import { Sheet } from "../forms/sheet.js";
import { valueOf } from "../forms/typing.js";
import { commit, current, set } from "../model/editing.js";
import { nodeAt } from "../model/outline.js";
import { idOf } from "../model/paths.js";
import { address } from "../model/places.js";
import { store } from "../model/store.js";
import { html, useMemo } from "../preact.js";
import { Evidence } from "./evidence.js";
import { Judgments } from "./judgments.js";

const NUMBER = { kind: "number" };
const RULE = ["average", "latest", "exclude_high_low", "decay"];
const CURVES = { exponential: "Exponential curve", inverse_power: "Inverse power curve" };

const figure = (text) => Number(text.replace("−", "-").replaceAll(",", ""));

/** For each age, a function from a ratio to its fifth among that age's ratios. */
function heatOf({ ages, rows }) {
  return ages.map((_, at) => {
    const ratios = rows.map((row) => row.ratios[at]).filter(Boolean).map(figure).sort((first, second) => first - second);
    const rank = (ratio) => (ratios.indexOf(ratio) + ratios.lastIndexOf(ratio)) / 2 / (ratios.length - 1);
    return (text) => (ratios.length < 3 ? "" : `heat-${Math.min(Math.floor(rank(figure(text)) * 5), 4)}`);
  });
}

function toggle(path, origin, age) {
  const listed = current([...path, "exclude"]) ?? [];
  const at = listed.findIndex((item) => item.origin === origin && Number(item.age) === age);
  set([...path, "exclude", at < 0 ? listed.length : at], at < 0 ? { origin, age } : null);
}

const ruleEdits = (path, rule) => RULE.map((name) => ({ path: [...path, name], value: rule[name] || null }));

const pickEdits = (path, age, text) => [{ path: [...path, "picks", String(age), ...(text.trim() ? ["factor"] : [])], value: valueOf(text, NUMBER) }];

/** A new kind of tail replaces the old, and keeps its reason. */
function tailEdits(path, kind) {
  const { reason, curve, ...rest } = current([...path, "tail"]) ?? {};
  return [{ path: [...path, "tail"], value: kind && { ...(curve && kind.curve ? rest : {}), ...kind, ...(reason && { reason }) } }];
}

const typedTail = (path, text) => tailEdits(path, text.trim() ? { factor: valueOf(text, NUMBER) } : null);
const written = (value) => (typeof value === "number" && Number(value.toFixed(3)) === value ? value.toFixed(3) : String(value ?? ""));

function FactorRow({ path, starts, row, heading, isChosen }) {
  const usable = (text, label, edits) => (!text || row.fixed ? text : html`<button tabindex="-1" aria-label="${label}: ${text}, ${row.title}"
    onClick=${() => commit(edits(String(figure(text))))}>${text}</button>`);
  return html`<tr class=${isChosen ? "chosen" : ""}><th scope="row" title=${row.title}>${heading ?? row.title}</th>
    ${starts.map((age, at) => html`<td>${usable(row.factors[at], `Select at ${age} months`, (text) => pickEdits(path, age, text))}</td>`)}
    <td>${usable(row.tail, "Select as the tail", (text) => typedTail(path, text))}</td></tr>`;
}

/** Most edits leave the ratios alone, and a quarterly triangle has hundreds. */
function Ratios({ path, section }) {
  return useMemo(() => {
    const { ages, rows } = section, starts = ages.slice(0, -1), heat = heatOf(section);
    return html`<tbody>${rows.map(({ origin, label, ratios, states }, row) => html`<tr><th scope="row">${label}</th>
      ${starts.map((age, at) => (ratios[at] ? html`<td class="${states[at]} ${states[at] === "used" ? heat[at](ratios[at]) : ""}">
        <button tabindex=${!row && at === ratios.findIndex(Boolean) ? 0 : -1} aria-label="Exclude ${label} at ${age} months: ${ratios[at]}"
          aria-pressed=${states[at] === "struck"} onClick=${() => toggle(path, origin, age)}>${ratios[at]}</button></td>` : html`<td />`))}<td /></tr>`)}
    </tbody>`;
  }, [JSON.stringify([path, section.ages, section.rows])]);
}

function Triangle({ path, section }) {
  const { ages, rows, averages, references } = section, starts = ages.slice(0, -1), tail = [...path, "tail"];
  return html`<${Sheet} label="${section.title}: link ratios and factors" fromEnd class="tall triangle">
    <thead><tr><th scope="col">Origin</th>${starts.map((age, at) => html`<th scope="col">${age}–${ages[at + 1]}</th>`)}<th scope="col">Tail</th></tr></thead>
    <${Ratios} path=${path} section=${section} />
    <tbody class="averages">
      ${rows.length > 0 && averages.map((row) => html`<${FactorRow} path=${path} starts=${starts} row=${row} isChosen=${row.chosen} heading=${html`
        <button aria-pressed=${row.chosen} title="Use this average at every age" onClick=${() => commit(ruleEdits(path, row.rule))}>${row.title}</button>`} />`)}
      ${references.map((row) => html`<${FactorRow} path=${path} starts=${starts} row=${row} />`)}
    </tbody>
    <tfoot>
      <tr class="selected" data-path=${idOf([...path, "picks"])}><th scope="row">Selected</th>
        ${starts.map((age, at) => html`<td><${Box} class="number" path=${[...path, "picks", String(age), "factor"]} aria-label="Factor at ${age} months"
          shown=${written(current([...path, "picks", String(age), "factor"]))} placeholder=${section.selected[at]} toEdits=${(text) => pickEdits(path, age, text)} /></td>`)}
        <td><${Box} class="number" path=${[...tail, "factor"]} aria-label="Tail factor" shown=${written(current([...tail, "factor"]))}
          invalid=${problemAt(tail)} placeholder=${section.tail.factor} toEdits=${(text) => typedTail(path, text)} /></td></tr>
      <tr><th scope="row">To ultimate</th>${section.cumulative.map((text) => html`<td>${text}</td>`)}</tr>
    </tfoot>
  <//>`;
}

function Choices({ path, section, tab }) {
  const tail = current([...path, "tail"]), benchmark = [...path, "benchmark"], name = current([...benchmark, "name"]);
  const kinds = {
    default: ["The default", null], given: ["A factor that I type", { factor: figure(section.tail.factor) }],
    ...Object.fromEntries(Object.entries(CURVES).map(([curve, title]) => [curve, [title, { curve }]])),
    ...(tab === "paid" && { paid_to_reported: ["To the reported ultimate", { paid_to_reported: true }] }),
    ...(tail?.method && { method: [`From ${tail.method}`, { method: tail.method }] }),
  };
  const kind = !tail ? "default" : tail.curve ?? ["paid_to_reported", "method"].find((own) => tail[own]) ?? "given";
  const patterns = new Map([...Object.keys(current(["benchmarks"]) ?? {}).map((own) => [own, own]),
    ...(current(["prior_report"]) ? [["last_report", "The last report"]] : []),
    ...store.overview.segments.filter((own) => own.name !== path[1]).map((own) => [own.name, own.title])]);
  if (name && !patterns.has(name)) patterns.set(name, name);
  const credibility = [...path, "credibility", "0"], isByAge = Object.keys(current([...path, "credibility"]) ?? {}).some((age) => age !== "0");
  const blend = ({ target: { value } }) => commit(value ? [{ path: [...benchmark, "name"], value }] : [{ path: benchmark }, { path: [...path, "credibility"] }]);
  return html`<div class="choices">
    <label>Tail <select value=${kind} onChange=${({ target }) => commit(tailEdits(path, kinds[target.value][1]))}>
      ${Object.entries(kinds).map(([value, [title]]) => html`<option value=${value}>${title}</option>`)}</select></label>
    <label>Blend with <select value=${name ?? ""} data-path=${idOf([...benchmark, "name"])} onChange=${blend}><option value="">${!name && section.benchmark ? "The default pattern" : "None named"}</option>
      ${[...patterns].map(([value, title]) => html`<option value=${value}>${title}</option>`)}</select></label>
    ${name && !isByAge && html`<label>Credibility <${Control} path=${credibility} node=${nodeAt(credibility)} placeholder="100" /></label>`}
    <a href=${address("settings", "benchmarks")}>Add a benchmark</a>
  </div>`;
}

export function Factors({ view, path: selections, tab }) {
  const path = [...selections, tab], section = view.sections[tab];
  const remove = (own) => commit(own.length === path.length ? [...RULE, "skip_zero_starts", "places", "reason"].map((name) => ({ path: [...path, name] }))
    : [{ path: own }, own.at(-1) === "benchmark" && { path: [...path, "credibility"] }]);
  const isAbove = ([first, , last]) => !first || ["picks", "reason"].includes(first) || last === "reason";
  return html`<${Triangle} path=${path} section=${section} />
    <p class="hint key-to"><span>Click a ratio to exclude it, an average’s name to use it, or any factor below the ratios to select it.</span>
      <span class="heat">Low ${[0, 1, 2, 3, 4].map((level) => html`<i class="heat-${level}" />`)} high for its age</span></p>
    <${Choices} path=${path} section=${section} tab=${tab} />
    <${Judgments} path=${path} judgments=${section.judgments} remove=${remove} />
    <${Fold} path=${[...path, "chart"]} title="Fitted tails"><${Evidence} view=${view} tab=${tab} /><//>
    <${Fold} path=${path} title="All settings for ${section.title.toLowerCase()}"
      holds=${(rest) => !isAbove(rest) && rest.at(-1) !== "reason" && !(rest[0] === "tail" && (rest[1] ?? "factor") === "factor")}>
      <${Fields} path=${path} /><//>`;
}
