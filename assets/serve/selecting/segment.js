// One segment: its heading, its figures and its tabs.

import { hasBothBases, isMirrored, otherBasis } from "../model/mirroring.js";
import { capitalized } from "../model/outline.js";
import { address, selectionsPath, TABS, TRIANGLES } from "../model/places.js";
import { store, update } from "../model/store.js";
import { html } from "../preact.js";
import { Evidence } from "./evidence.js";
import { Expected } from "./expected.js";
import { Factors } from "./factors.js";
import { Figures } from "./figures.js";
import { TabForms } from "./forms.js";
import { Ultimates } from "./ultimates.js";
import { Weights } from "./weights.js";

const Step = (props) => html`<${TabForms} ...${props} />${props.view && html`<${Evidence} tab=${props.tab} />`}`;
const VIEWS = { diagnostics: Evidence, expected: Expected, weights: Weights, ultimates: Ultimates };
const STEPS = ["parts", "roll", "apart", "treaties"];

export function Segment({ segment, wanted, tab: asked }) {
  const { name, title, bases } = segment, { basis, component } = wanted, path = selectionsPath(wanted);
  const last = store.view, view = last && Object.keys(wanted).every((part) => last[part] === wanted[part]) ? last : null;
  const parts = segment.components[basis] ?? [];
  const applies = { parts: parts.length > 1, roll: last?.steps.includes("roll"), ...Object.fromEntries(TRIANGLES.map((own) => [own, last?.sections[own]])) };
  const tabs = Object.keys(TABS).filter((own) => !(own in applies) || applies[own] || (own === asked && store.problems.length > 0));
  const tab = tabs.includes(asked) ? asked : tabs[0], Made = TRIANGLES.includes(tab) ? view?.sections[tab] && Factors : VIEWS[tab];
  const link = (text, isCurrent, ...parts) => html`<a href=${address("segment", name, ...parts)} aria-current=${isCurrent ? "true" : undefined}>${text}</a>`;
  return html`<main id="main" class="working" tabindex="-1">
    <div class="heading"><h1 title=${title}>${title}</h1><span class="hint units">${store.overview.units}</span>
      ${parts.length > 1 && html`<nav class="segmented" aria-label="Component">${parts.map((part) => link(part.title, part.name === component, basis, part.name, tab))}</nav>`}
      ${hasBothBases(name) && html`<label class="switch" title="For factors, expected ratios and weights. Amounts are never copied.">
        <input type="checkbox" checked=${isMirrored(name)} onChange=${({ target }) => update({ mirrors: { ...store.mirrors, [name]: target.checked } })} />
        Change ${otherBasis(basis)} too</label>`}
      <nav class="segmented" aria-label="Basis">${bases.map((own) => link(capitalized(own), own === basis, own, component, tab))}</nav>
    </div>
    ${last && html`<${Figures} view=${last} company=${last.company} basis=${last.basis} />`}
    <nav class="tabs" aria-label="Steps">${tabs.map((own) => link(TABS[own].title, own === tab, basis, component, own))}</nav>
    <div class="panel" key=${String([path, tab])}>
      ${view && Made ? html`<${Made} view=${view} path=${path} tab=${tab} />`
        : (view || store.problems.length > 0) && html`<${STEPS.includes(tab) ? Step : TabForms} view=${view} tab=${tab} path=${path} />`}
    </div>
  </main>`;
}
