// Starts the page, and handles the keys and clicks that apply everywhere.

import { redo, undo } from "./model/editing.js";
import { followAddress } from "./model/places.js";
import { review } from "./model/saving.js";
import { subscribe } from "./model/store.js";
import { connect } from "./model/syncing.js";
import { html, render } from "./preact.js";
import { Shell } from "./views/shell.js";

// The second click of a double-click would land on whatever the first one moved under the pointer.
addEventListener("click", (event) => {
  if (event.detail > 1 && event.target.closest("button, a, summary, label, [type=checkbox]")) {
    event.preventDefault();
    event.stopPropagation();
  }
}, true);

addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
  const { target } = event, key = event.key.toLowerCase();
  const ownsUndo = target.matches("textarea, input[type=text]") && (target.typedIn || !target.toEdits);
  const history = ownsUndo || target.closest("dialog") ? null : { z: event.shiftKey ? redo : undo, y: redo }[key];
  const action = key === "s" ? review : history;
  if (action) {
    event.preventDefault();
    action();
  }
});

// A file dropped beside its target would replace the page.
for (const name of ["dragover", "drop"]) {
  addEventListener(name, (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
}

subscribe(() => render(html`<${Shell} />`, document.getElementById("page")));
connect();
followAddress();
