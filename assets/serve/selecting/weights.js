// Each method's ultimates by origin, with the share of the weight that it is given.

import { Box } from "../forms/box.js";
import { placed, Sheet, warnOfLeftOver } from "../forms/sheet.js";
import { current } from "../model/editing.js";
import { idOf, startsWith } from "../model/paths.js";
import { allProblems } from "../model/syncing.js";
import { html, useRef, useState } from "../preact.js";
import { Judgments } from "./judgments.js";

const amountOf = (weight) => (String(weight).endsWith("%") ? String(weight).slice(0, -1) / 100 : Number(weight));
const percent = (share) => String(Number((share * 100).toFixed(1)));
const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0);

/** The origins that an entry names: 2007, 2005-2007 or all. */
function covered({ origins = ["all"] }, all) {
  return origins.flatMap((selector) => {
    const text = String(selector).trim().toUpperCase(), [, first = text, last = text] = text.match(/^(\d{4}\S*?)\s*(?:-|–|TO)\s*(\d{4}\S*)$/) ?? [];
    return text === "ALL" ? all : all.includes(first) ? all.slice(all.indexOf(first), all.indexOf(last) + 1) : [];
  });
}

/** Makes `entry` the one in force: it goes last, and replaces the one at `index` and any that it leaves with no origin. */
function entering(path, entry, index, all, entries = current(path) ?? []) {
  const others = [...entries.entries()].filter(([at]) => at !== index), own = covered(entry, all);
  const isHidden = ([at, other]) => covered(other, all).some((origin) => own.includes(origin)) && covered(other, all)
    .every((origin) => own.includes(origin) || others.some(([later, third]) => later > at && covered(third, all).includes(origin)));
  const gone = others.filter(isHidden).map(([at]) => at);
  const overtaken = others.some(([at, other]) => at > index && !gone.includes(at) && covered(other, all).some((origin) => own.includes(origin)));
  const staysPut = index >= 0 && !overtaken;
  return [{ path: [...path, staysPut ? index : entries.length], value: entry },
    ...[...gone, ...(index >= 0 && !staysPut ? [index] : [])].sort((first, second) => second - first).map((at) => ({ path: [...path, at] }))];
}

/** The typed share stands. The rest goes to the methods not typed for this origin, in the proportions that they had. */
function reshared(shares, typed) {
  const fixed = Object.values(typed).map(amountOf);
  if (fixed.some((share) => !(share >= 0))) return { ...Object.fromEntries(Object.entries(shares).map(([name, share]) => [name, `${percent(share)}%`])), ...typed };
  const free = Object.entries(shares).filter(([name]) => !(name in typed)), rest = Math.max(1 - sum(fixed), 0) / sum(free.map(([, share]) => share));
  const all = { ...Object.fromEntries(free.map(([name, share]) => [name, `${Number((share * rest * 100).toFixed(4))}%`])), ...typed };
  return Object.fromEntries(Object.entries(all).filter(([, weight]) => amountOf(weight) > 0));
}

export function Weights({ view, path: selections }) {
  const path = [...selections, "weights"], { methods: run, idle, rows, judgments, ultimate } = view.sections.weights;
  const [added, setAdded] = useState([]), methods = [...run, ...idle.filter(({ name }) => added.includes(name))];
  const all = rows.map((row) => row.origin).filter(Boolean), entries = current(path) ?? [], { current: typedFor } = useRef({});
  const inForce = (origin) => entries.findLastIndex((entry) => covered(entry, all).includes(origin));
  const ownEntry = (origin) => (covered(entries[inForce(origin)] ?? { origins: [] }, all).length === 1 ? inForce(origin) : -1);

  function sharesOf(row) {
    const given = Object.entries(entries[inForce(row.origin)]?.methods ?? {}), total = sum(given.map(([, weight]) => amountOf(weight)));
    if (inForce(row.origin) < 0) return row.shares;
    const isAsTyped = given.every(([, weight]) => String(weight).endsWith("%")) || !(total > 0);
    return Object.fromEntries(given.map(([name, weight]) => [name, amountOf(weight) / (isAsTyped ? 1 : total)]));
  }

  function typedEdits(row, name, text) {
    const share = `${text.trim().replace(/\s*%$/, "") || 0}%`, shares = sharesOf(row), index = ownEntry(row.origin);
    const earlier = Object.fromEntries((typedFor[row.origin] ?? []).filter((own) => own !== name && shares[own] >= 0).map((own) => [own, `${percent(shares[own])}%`]));
    const fits = sum(Object.values(earlier).map(amountOf)) + amountOf(share) <= 1.0001;
    const known = Object.fromEntries(Object.entries(shares).filter(([, own]) => own > 0));
    const entry = { origins: [row.origin], ...entries[index], methods: reshared(known, { ...(fits && earlier), [name]: share }) };
    return entering(path, entry, index, all);
  }

  function pasted(block, target) {
    const first = methods.findIndex(({ name }) => name === target.dataset.method), list = [...entries];
    let leftOver = 0;
    const edits = placed(block, target).flatMap(([line, cells]) => {
      const origin = rows[line?.sectionRowIndex]?.origin, own = methods.slice(first);
      leftOver += cells.slice(origin ? own.length : 0).filter(Boolean).length;
      const weights = cells.slice(0, own.length).map((text, at) => [own[at].name, text]).filter(([, text]) => amountOf(text) !== 0);
      if (!origin || !weights.length) return [];
      const index = ownEntry(origin), at = index < 0 ? list.length : index;
      list[at] = { origins: [origin], ...entries[index], methods: Object.fromEntries(weights) };
      return [{ path: [...path, at], value: list[at] }];
    });
    warnOfLeftOver(leftOver);
    return edits;
  }

  function line(row) {
    const shares = row.origin ? sharesOf(row) : {}, index = inForce(row.origin), total = sum(Object.values(shares));
    const isRefused = index >= 0 && allProblems().some((problem) => startsWith(problem.path, [...path, index]));
    const shown = (name) => (Number.isNaN(shares[name]) ? String(entries[index].methods[name]).replace(/%$/, "") : shares[name] ? `${percent(shares[name])}%` : "");
    return html`<tr key=${row.label} class=${index >= 0 ? "judged" : ""} data-path=${index >= 0 ? idOf([...path, index]) : undefined}>
      <th scope="row">${row.label}</th>
      ${methods.map(({ name, title }, at) => html`<td class=${shares[name] ? "weighted" : ""}><div class="pair"><span>${row.ultimates[at] ?? "–"}</span>
        ${row.origin && html`<${Box} class="number" path=${[...path, row.origin, name]} data-method=${name} aria-label="${title} weight for ${row.label}"
          shown=${shown(name)} invalid=${isRefused && (total === 0 || Number.isNaN(shares[name]))}
          toEdits=${(text) => typedEdits(row, name, text)} onText=${() => (typedFor[row.origin] = [...(typedFor[row.origin] ?? []), name])} />`}</div></td>`)}
      <td class="result"><strong>${row.weighted}</strong>
        ${total > 0 && Math.abs(total - 1) > 0.002 && html`<div class="mistake">Adds to ${percent(total)}%; scaled to 100%</div>`}</td>
    </tr>`;
  }

  const origins = (_, own) => html`<${Box} path=${[...own, "origins"]} class="origins" aria-label="Origins" shown=${(current([...own, "origins"]) ?? ["all"]).join(", ")}
    toEdits=${(text) => entering(path, { ...current(own), origins: (text.trim() || "all").split(/\s*,\s*/) }, own.at(-1), all)} />`;
  return html`<${Sheet} label="Ultimates and weights by method" fromEnd class="tall weights" pasted=${pasted}>
      <thead><tr><th scope="col">Origin</th>${methods.map(({ title }) => html`<th scope="col">${title}</th>`)}<th scope="col" class="result">Weighted ultimate</th></tr></thead>
      <tbody>${rows.map(line)}</tbody>
      <tfoot><tr><th scope="row">Total</th>${methods.map(({ total }) => html`<td>${total}</td>`)}<td class="result">${rows.some((row) => row.overridden) ? "" : ultimate}</td></tr></tfoot>
    <//>
    <p class="hint">Type a method’s share under its ultimate, and the others make up the rest. To cover more origins, change the judgment’s origin to a span such as ${all.at(-3) ?? all[0]}-${all.at(-1)}, or to all.</p>
    ${idle.length > added.length && html`<div class="choices"><label>Also run <select value="" onChange=${({ target }) => setAdded([...added, target.value])}>
      <option value="">Choose a method</option>${idle.filter(({ name }) => !added.includes(name)).map(({ name, title }) => html`<option value=${name}>${title}</option>`)}
      </select></label><span class="hint">It runs once it has a weight.</span></div>`}
    <${Judgments} path=${path} judgments=${judgments} before=${origins} />`;
}
