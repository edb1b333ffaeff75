// Following the files, and asking what the unsaved edits come to.

import { ask, tell } from "./api.js";
import { allEdits, setSteps, unsaved } from "./editing.js";
import { keep, restore, tab } from "./keeping.js";
import { viewed } from "./places.js";
import { store, subscribe, update } from "./store.js";

const PULSE = 1000;
// The whole study waits for a lull, so that it does not hold up the next preview.
const LULL = 700;

/** Runs `work` whenever what it `needs` has changed, once at a time. The function returned waits until it is current. */
function following(needs, work) {
  let done = [], running = null;
  const run = async () => {
    for (let now = needs(); now?.some((item, at) => item !== done[at]); now = needs()) {
      const isCurrent = () => needs()?.every((item, at) => item === now[at]);
      try {
        await work(isCurrent);
      } catch (error) {
        // The next pulse brings a changed file, and with it a new question.
        if (error.code !== "changed-meanwhile") tell(error);
      }
      done = store.offline ? [] : now;
      if (store.offline) break;
    }
  };
  return () => (running ??= run().finally(() => (running = null)));
}

const isReady = () => !store.offline && store.outline && store.file && store.file === store.server.file;

const outlined = following(() => store.server?.file && !store.offline ? [store.values.report ?? ""] : null,
  async () => update({ outline: await ask("outline", { values: { report: store.values.report } }) }));

export const previewed = following(() => isReady() ? [store.steps, store.server.revision, JSON.stringify(viewed())] : null,
  async (isCurrent) => {
    const answer = await ask("preview", { ...unsaved(), ...viewed() });
    if (isCurrent()) update(answer);
  });

export const checked = following(() => isReady() ? [store.steps, store.server.revision] : null, async (isCurrent) => {
  const { steps } = store, answer = await ask("todo", unsaved());
  if (isCurrent()) update({ todo: { ...store.todo, ...answer, steps } });
});

/** Moves the unsaved edits on to the file as it now is. */
async function merge() {
  const { steps, saved, conflicts } = store;
  const answer = await ask("merge", { values: saved, edits: allEdits() });
  if (store.steps !== steps) return merge();
  const doubts = steps.flatMap((step) => step.doubts);
  const merged = answer.edits.map((edit) => ({ edits: [edit], doubts }));
  const kept = conflicts.filter((earlier) => !answer.conflicts.some(({ path }) => String(path) === String(earlier.path)));
  setSteps(merged, { file: answer.file, saved: answer.values, conflicts: [...kept, ...answer.conflicts], review: null, status: store.status });
}

let queue = Promise.resolve();

/** `first` runs with no pulse in between, as a save must. */
export function pulse(first) {
  const run = queue.then(async () => {
    await first?.();
    const server = await ask("pulse", { tab });
    // Some editors save by deleting the file first, which is no reason to start again.
    server.started ||= Boolean(store.server?.started);
    if (server.file && server.file !== store.file) await merge();
    if (store.offline || JSON.stringify(server) !== JSON.stringify(store.server)) update({ server, offline: false });
  });
  queue = run.catch(() => {});
  return run;
}

export async function connect() {
  let lull, steps;
  subscribe(() => {
    outlined();
    previewed();
    keep();
    if (steps !== store.steps) lull = clearTimeout(lull);
    steps = store.steps;
    lull ??= setTimeout(() => previewed().then(checked).then(() => (lull = undefined)), LULL);
  });
  await restore().catch(tell);
  for (;;) {
    await pulse().catch(tell);
    await new Promise((resolve) => setTimeout(resolve, PULSE));
  }
}

export const allProblems = () => (store.problems.length || store.todo?.steps !== store.steps ? store.problems : store.todo.problems);
