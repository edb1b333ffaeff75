// Expected loss ratios or loss costs by origin, beside what the data indicates.

import { Control } from "../forms/controls.js";
import { Fields, Fold } from "../forms/field.js";
import { Sheet } from "../forms/sheet.js";
import { nodeAt } from "../model/outline.js";
import { html } from "../preact.js";
import { TabForms } from "./forms.js";

export function Expected({ view, path: selections }) {
  const path = [...selections, "expected"], { base, rows, methods } = view.expected, isPremium = base === "premium";
  const entered = (origin) => [...path, isPremium ? "by_origin" : "loss_cost", origin], title = isPremium ? "Expected ratio" : `Expected cost per ${view.expected.per}`;
  const often = isPremium ? ["ratio", "from_origins", "reason"] : ["from_origins", "reason"];
  return html`${!base ? html`<p class="lead">The data has no premium or exposure, so there are no expected losses.</p>` : html`
    <${Sheet} label="Expected losses by origin" fromEnd class="tall">
      <thead><tr><th scope="col">Origin</th><th scope="col">${isPremium ? "Premium" : "Exposure"}</th>${methods.map((own) => html`<th scope="col">${own}</th>`)}
        <th scope="col">${title}${isPremium && " (%)"}</th><th scope="col">Expected losses</th></tr></thead>
      <tbody>${rows.map((row) => html`<tr key=${row.origin}><th scope="row">${row.label}</th><td>${row.base}</td>${row.indicated.map((text) => html`<td>${text}</td>`)}
        <td><${Control} path=${entered(row.origin)} node=${nodeAt(entered(row.origin))} bare placeholder=${row.ratio.replace("%", "")} aria-label="${title} for ${row.label}" /></td>
        <td><strong>${row.losses}</strong></td></tr>`)}</tbody>
    <//>
    <p class="hint">Grey figures are in force until you type or paste over them.</p>`}
    <${Fields} path=${path} only=${often} />
    <${Fold} path=${path} title="Spans of origins, and other ways to set them" holds=${([name, origin]) => name && !often.includes(name) && !rows.some((row) => row.origin === origin)}>
      <${Fields} path=${path} except=${often} /><//>
    <${TabForms} tab="expected" path=${selections} except=${["expected"]} />`;
}
