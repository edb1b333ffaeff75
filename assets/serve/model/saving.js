// Reviewing and saving, which stop at the first mistake.

import { ask, tell } from "./api.js";
import { setSteps, unsaved, unsavedCount } from "./editing.js";
import { keepNow } from "./keeping.js";
import { reveal } from "./places.js";
import { store, update } from "./store.js";
import { allProblems, checked, previewed, pulse } from "./syncing.js";

let isBusy = false;

async function once(work) {
  if (isBusy) return;
  isBusy = true;
  await work().catch((error) => {
    update({ review: null, status: "" });
    tell(error);
  });
  isBusy = false;
}

export const review = () => once(async () => {
  document.activeElement.finish?.();
  await pulse();
  if (store.conflicts.length) return document.querySelector(".conflict button").focus();
  if (!store.server.file || !unsavedCount()) return;
  update({ status: "Checking…" });
  await previewed();
  if (!store.problems.length) await checked();
  const [problem] = allProblems();
  if (problem) {
    update({ status: "Not saved: correct the mistake first." });
    if (problem.path.length) reveal(problem.path);
    return;
  }
  const asked = unsaved();
  update({ review: { lines: await ask("difference", asked), asked }, status: "" });
});

export const save = () => once(() => pulse(async () => {
  await ask("save", store.review.asked);
  setSteps([], { saved: store.values, file: null, upheld: [], review: null, notice: null, status: `Saved to ${store.server.name}.` });
  await keepNow();
}));
