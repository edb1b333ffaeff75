// Every line's estimate, with its range and carried amount to enter.

import { Control } from "../forms/controls.js";
import { Content, Fields, Fold } from "../forms/field.js";
import { Sheet } from "../forms/sheet.js";
import { capitalized, nodeAt } from "../model/outline.js";
import { address, LOSS } from "../model/places.js";
import { store } from "../model/store.js";
import { html } from "../preact.js";
import { Evidence } from "./evidence.js";
import { Band, Figures } from "./figures.js";
import { ReasonCell } from "./judgments.js";

// With more segments the report takes a while, so its figures wait to be asked for.
const FEW = 6;

function Line({ line, basis, hasBands }) {
  const own = ["segments", line.name, basis];
  const cell = (parts, title, shown) => html`<td>${line.name === null ? shown : html`
    <${Control} path=${[...own, ...parts]} node=${nodeAt([...own, ...parts])} bare placeholder=${shown.replace("n/a", "")} aria-label="${title}, ${line.title}" />`}</td>`;
  return html`<tr>
    <th scope="row" class="wraps">${line.name === null ? line.title : html`<a href=${address("segment", line.name, basis, LOSS, "paid")}>${line.title}</a>`}</th>
    <td>${line.change && html`<span class="change">${line.change}</span> `}<strong>${line.unpaid}</strong></td>
    ${cell(["carried"], "Carried", line.carried)}<td>${line.margin}</td>
    ${cell(["range", "low"], "Low", line.low)}${cell(["range", "high"], "High", line.high)}
    ${hasBands && html`<td><${Band} ...${line} /></td>`}
    <${ReasonCell} path=${[...own, "range"]} label="Reason for the range, ${line.title}" />
  </tr>`;
}

export function Summary() {
  const { overview } = store;
  if (!overview) {
    return html`<main id="main" class="page" tabindex="-1">${store.problems.length
      ? html`<h1>There are no figures yet</h1><p class="lead">They follow once the mistake below is corrected.</p><${Content} path=${["segments"]} />`
      : html`<h1 class="waiting">Estimating…</h1>`}</main>`;
  }
  const bases = Object.keys(overview.totals), basis = bases.includes(store.place[1]) ? store.place[1] : bases[0], total = overview.totals[basis];
  const hasBands = total.lines.some(({ amounts }) => amounts.carried !== null);
  return html`<main id="main" class="working" tabindex="-1">
    <div class="heading"><h1>All segments</h1><span class="hint units">${overview.units}</span>
      ${bases.length > 1 && html`<nav class="segmented" aria-label="Basis">${bases.map((own) => html`
        <a href=${address("summary", own)} aria-current=${own === basis ? "true" : undefined}>${capitalized(own)}</a>`)}</nav>`}</div>
    <${Figures} company=${total.company} basis=${basis} />
    <div class="panel">
      <p class="hint">Grey figures are the data’s or the indicated ones. Type or paste over them to give your own, in ${overview.unit}.</p>
      <${Sheet} label="Estimates by segment" class="tall">
        <thead><tr><th scope="col">Segment</th>${["Unpaid", "Carried", "Carried less unpaid", "Low", "High"].map((title) => html`<th scope="col">${title}</th>`)}
          ${hasBands && html`<th scope="col" class="text">Carried ▼ in the range</th>`}<th scope="col" class="text">Reason for your range</th></tr></thead>
        <tbody>${total.lines.map((line) => html`<${Line} key=${line.name ?? line.title} line=${line} basis=${basis} hasBands=${hasBands} />`)}</tbody>
        <tfoot><tr><th scope="row">Total</th><td>${total.unpaid}</td><td>${total.carried}</td><td>${total.margin}</td><td colspan=${3 + hasBands} /></tr></tfoot>
      <//>
      ${total.omitted.length > 0 && html`<p class="warning">Not yet estimated, and so not in the total: ${total.omitted.join(", ")}.</p>`}
      <${Fields} path=${[]} only=${["carried"]} />
      <${Fold} path=${["report", "figures"]} title="The leading results" open=${overview.segments.length <= FEW}><${Evidence} tab="report" /><//>
    </div>
  </main>`;
}
