// Bringing the field that was asked for into view, once its page has been drawn.

import { idOf } from "../model/paths.js";
import { viewed } from "../model/places.js";
import { store, update } from "../model/store.js";

const CONTROLS = "input:not([hidden]), textarea, select";

export function focusTarget() {
  const { target, view } = store, wanted = viewed();
  if (!target || (wanted.segment && !store.problems.length && Object.keys(wanted).some((part) => wanted[part] !== view?.[part]))) return;
  const marked = [...document.querySelectorAll("main [data-path]")];
  // The field itself; failing that, one within it, and then the same for each group around it.
  for (let path = target; path.length; path = path.slice(0, -1)) {
    const id = idOf(path), inside = `${id.slice(0, -1)},`;
    const found = marked.find(({ dataset }) => dataset.path === id) ?? marked.find(({ dataset }) => dataset.path.startsWith(inside));
    if (found) {
      const control = found.matches(CONTROLS) ? found : found.querySelector(CONTROLS) ?? found.querySelector("button");
      control?.focus({ preventScroll: true });
      (control ?? found).scrollIntoView({ block: "center", inline: "nearest" });
      break;
    }
  }
  update({ target: null });
}
