// The list of segments, and the summary or the segment chosen from it.

import { LOSS, viewed } from "../model/places.js";
import { store } from "../model/store.js";
import { html } from "../preact.js";
import { Side } from "../views/side.js";
import { Segment } from "./segment.js";
import { Summary } from "./summary.js";

export function Selecting() {
  const { overview } = store, wanted = viewed(), tab = store.place[4] ?? "paid";
  const segments = overview?.segments ?? [], segment = segments.find(({ name }) => name === wanted.segment);
  const links = segments.map(({ name, title, bases }) => {
    const basis = bases.includes(wanted.basis) ? wanted.basis : bases[0];
    return {
      place: ["segment", name, basis, LOSS, tab], title, isCurrent: name === segment?.name,
      note: overview.totals[basis]?.lines.find((line) => line.name === name)?.change,
      count: store.todo?.items?.filter(({ path }) => path[0] === "segments" && path[1] === name).length,
    };
  });
  return html`<div class="split">
    <${Side} label="Segments" links=${[{ place: ["summary"], title: "All segments", isCurrent: !segment }, ...links]} />
    ${segment ? html`<${Segment} segment=${segment} wanted=${wanted} tab=${tab} />` : html`<${Summary} />`}
  </div>`;
}
