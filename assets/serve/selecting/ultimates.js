// The selected ultimate of each origin, which the actuary may override as an ultimate, IBNR or unpaid amount.

import { Box } from "../forms/box.js";
import { Sheet } from "../forms/sheet.js";
import { textOf, valueOf } from "../forms/typing.js";
import { current } from "../model/editing.js";
import { nodeAt } from "../model/outline.js";
import { store } from "../model/store.js";
import { html } from "../preact.js";
import { TabForms } from "./forms.js";
import { ReasonCell } from "./judgments.js";

const FORMS = ["ultimate", "ibnr", "unpaid"];

function Override({ path, form, row }) {
  const own = [...path, form], node = nodeAt(own);
  function toEdits(text) {
    if (!text.trim()) return current(own) == null ? [] : [{ path }];
    return [{ path: own, value: valueOf(text, node) }, ...FORMS.filter((other) => other !== form).map((other) => ({ path: [...path, other] }))];
  }
  return html`<td><${Box} class="number" path=${own} aria-label="${node.title} for ${row.label}" shown=${textOf(current(own), node)}
    placeholder=${row[form]} toEdits=${toEdits} /></td>`;
}

export function Ultimates({ view, path }) {
  const { rows, ultimate, ibnr, unpaid } = view.sections.weights, hasLast = rows.some((row) => row.last);
  const known = { paid: "Paid", reported: "Reported", ...(hasLast && { last: "Last report" }), weighted: "Weighted" };
  return html`<${Sheet} label="Selected ultimates by origin" fromEnd class="tall">
      <thead><tr><th scope="col">Origin</th>${[...Object.values(known), "Ultimate", "IBNR", "Unpaid"].map((title) => html`<th scope="col">${title}</th>`)}
        <th scope="col" class="text">Reason</th></tr></thead>
      <tbody>${rows.map((row) => {
        const own = [...path, "overrides", row.origin ?? "Prior"];
        return html`<tr key=${row.label}><th scope="row">${row.label}</th>${Object.keys(known).map((name) => html`<td>${row[name]}</td>`)}
          ${FORMS.map((form) => html`<${Override} path=${own} form=${form} row=${row} />`)}<${ReasonCell} path=${own} label="Reason for ${row.label}" /></tr>`;
      })}</tbody>
      <tfoot><tr><th scope="row">Total</th>${Object.keys(known).map(() => html`<td />`)}<td>${ultimate}</td><td>${ibnr}</td><td>${unpaid}</td><td /></tr></tfoot>
    <//>
    ${view.steps.length > 0 && html`<p class="hint">These come from the triangles in view, before any other part, claim apart, roll or aggregate.</p>`}
    <p class="hint">To override an origin, type or paste one of its three grey figures, in ${store.overview.unit}. Empty the box to go back.</p>
    <${TabForms} tab="ultimates" path=${path} except=${["overrides"]} />`;
}
