// The figures that stay in sight while selections are made.

import { capitalized } from "../model/outline.js";
import { store } from "../model/store.js";
import { html } from "../preact.js";

const Figure = ({ name, label, value, change, note, isAdverse }) => html`<div class="figure ${isAdverse ? "adverse" : ""}" data-key=${name}>
  <span class="label">${label}</span>
  <span><span class="value">${value}</span>${change && html` <span class="change" title="Against the saved file">${change}</span>`}</span>
  <span class="label">${note}</span>
</div>`;

/** The range as a band, with the estimate and the carried reserve on the same scale. */
export function Band({ amounts, ...text }) {
  if (Object.values(amounts).includes(null)) return null;
  const [least, most] = [Math.min(amounts.low, amounts.carried), Math.max(amounts.high, amounts.carried)];
  const at = (amount) => (100 * (amount - least)) / (most - least || 1);
  return html`<div class="band" role="img" aria-label="Carried ${text.carried} against a range of ${text.low} to ${text.high}">
    <span class="range" style=${{ left: `${at(amounts.low)}%`, width: `${at(amounts.high) - at(amounts.low)}%` }} />
    <span class="point" style=${{ left: `${at(amounts.point)}%` }} />
    <span class="carried" style=${{ left: `${at(amounts.carried)}%` }}>Carried ${text.carried}</span>
  </div>`;
}

export function Figures({ view, company, basis }) {
  const remark = company.contradicted ? "Differs from your conclusion" : company.was && `Was ${company.was}`;
  return html`<div class="figures ${store.problems.length ? "stale" : ""}" aria-live="polite">
    ${view && html`<${Figure} name="unpaid" label="Segment unpaid" value=${view.unpaid} change=${view.change}
      note=${view.note ? capitalized(view.note) : `Range ${view.range}`} />`}
    <${Figure} name="company" label="Total estimate, ${basis}" value=${company.point} change=${company.change}
      note=${company.amounts.low === null ? "No range" : `Range ${company.low} to ${company.high}`} />
    <${Band} ...${company} />
    ${company.indicated && html`<${Figure} name="indicated" label="Indicated conclusion" value=${capitalized(company.indicated)} note=${remark}
      isAdverse=${company.amounts.carried < company.amounts.low || company.amounts.carried > company.amounts.high} />`}
    ${store.problems.length > 0 && html`<p class="mistake">These figures wait for the mistake to be corrected.</p>`}
  </div>`;
}
