// What needs attention, at the foot of the page so that nothing moves under the pointer.

import { doubts, set, settle, undo, uphold } from "../model/editing.js";
import { carriedTo } from "../model/keeping.js";
import { otherBasis } from "../model/mirroring.js";
import { described, trail } from "../model/outline.js";
import { idOf } from "../model/paths.js";
import { reveal } from "../model/places.js";
import { store, update } from "../model/store.js";
import { move, stranded } from "../model/stranded.js";
import { allProblems } from "../model/syncing.js";
import { html } from "../preact.js";

// Settings for something that does not exist, which no form can show.
const STRAY = ["unknown-key", "unknown-segment", "no-such-basis"];

function Problem({ path = [], place, text, message, remedy, code }) {
  const where = [path.length && trail(path), place].filter(Boolean).join(", ");
  return html`<div class="notice bad">
    <p><strong>${where && `${where}: `}</strong>${text ?? `${message} ${remedy}`}</p>
    ${code === "no-such-basis" && html`<button class="button" onClick=${() => reveal(["data", 0, "basis"])}>Go to the data</button>`}
    ${path.length > 0 && (STRAY.includes(code) ? html`<button class="button" onClick=${() => set(path, null)}>Remove it</button>`
      : html`<button class="button" onClick=${() => reveal(path)}>Go there</button>`)}
    ${store.steps.length > 0 && text && html`<button class="button" onClick=${undo}>Undo the last change</button>`}
  </div>`;
}

const Conflict = ({ conflict }) => html`<div class="notice conflict">
  <p><strong>${trail(conflict.path)}</strong> was also changed elsewhere. Yours: <q>${described(conflict.mine)}</q>.
    The file’s: <q>${described(conflict.theirs)}</q>.</p>
  <button class="button" onClick=${() => settle(conflict, true)}>Use mine</button>
  <button class="button" onClick=${() => settle(conflict, false)}>Use the file’s</button>
</div>`;

export function Doubt({ doubt }) {
  const path = [...doubt.path, "reason"];
  return html`<div class="notice doubt">
    <p><strong>${trail(doubt.path)}</strong> has changed. Does its reason still hold? <q>${doubt.reason}</q></p>
    <button class="button" onClick=${() => uphold(doubt)}>It still holds</button>
    <button class="button" onClick=${() => (set(path, null), reveal(path))}>Write a new one</button>
  </div>`;
}

function Stranded({ basis }) {
  const groups = stranded(basis);
  return groups.length > 0 && html`<div class="notice doubt">
    <p><strong>${groups.length > 3 ? `${groups.length} segments` : groups.map(({ path }) => trail(path.slice(0, 2))).join(", ")}:</strong>${" "}
      the selections were made on ${basis}, but the data is ${otherBasis(basis)}.</p>
    <button class="button" onClick=${() => move(groups)}>Move them to ${otherBasis(basis)}</button>
    <button class="button" onClick=${() => update({ upheld: [...store.upheld, ...groups.map(({ path }) => idOf(path))] })}>Leave them</button>
  </div>`;
}

export function Notices() {
  const { server, notice, outline } = store;
  const problems = !server?.started ? [] : server.file ? allProblems() : server.problems;
  return html`<aside id="notices" aria-label="Notices" aria-live="polite">
    ${store.offline && html`<${Offline} />`}
    ${problems.map((problem) => html`<${Problem} ...${problem} />`)}
    ${outline && store.conflicts.map((conflict) => html`<${Conflict} conflict=${conflict} />`)}
    ${outline && server?.started && ["net", "gross"].map((basis) => html`<${Stranded} basis=${basis} />`)}
    ${outline && !store.review && doubts().map((doubt) => html`<${Doubt} doubt=${doubt} />`)}
    ${notice && html`<div class="notice ${notice.bad ? "bad" : ""}"><div>${notice.lines.map((line) => html`<p>${line}</p>`)}</div>
      <button class="button" onClick=${() => update({ notice: null })}>Dismiss</button></div>`}
  </aside>`;
}

/** Not a dialog, which would take the keyboard from someone who is typing. */
function Offline() {
  function reopen(event) {
    event.preventDefault();
    location.assign(carriedTo(event.target.elements.address.value.trim()));
  }
  return html`<div class="notice bad">
    <p><strong>reportgen has stopped.</strong> Your unsaved changes are kept. Run <code>reportgen serve</code> again, and paste the address that it prints.</p>
    <form class="joined" onSubmit=${reopen}>
      <input type="text" name="address" aria-label="New address" required pattern="\\s*http://(127\\.0\\.0\\.1|localhost):\\d+/\\S+\\s*" placeholder="http://127.0.0.1:…" />
      <button class="primary">Continue there</button>
    </form>
  </div>`;
}
