// Making, undoing and counting unsaved edits.

import { mirrored } from "./mirroring.js";
import { nodeAt } from "./outline.js";
import { edited, idOf, isEmpty, same, valueAt, withValue } from "./paths.js";
import { store, update } from "./store.js";

export const current = (path) => valueAt(store.values, path);
export const allEdits = () => store.steps.flatMap((step) => step.edits);
export const unsaved = () => ({ file: store.file, edits: allEdits() });
export const unsavedCount = () => (same(store.values, store.saved) ? 0 : store.steps.length);

export function setSteps(steps, changes = {}) {
  const values = edited(changes.saved ?? store.saved, steps.flatMap((step) => step.edits));
  update({ steps, values, undone: [], status: "", ...changes });
}

/** A removal takes with it the groups that it empties. A listed segment or method means something even when empty. */
function widened({ path, value = null }, values) {
  const stands = (group) => group.length === 2 && (group[0] === "methods" || (group[0] === "segments" && valueAt(store.saved, group)));
  while (value === null && path.length > 1 && valueAt(values, path) != null && !stands(path.slice(0, -1))
    && isEmpty(valueAt(withValue(values, path, null), path.slice(0, -1)))) path = path.slice(0, -1);
  return { path, value };
}

/** The judgment that a setting is part of. */
function judgmentOf(path) {
  if (path.at(-1) === "reason" || nodeAt(path).item?.fields?.reason) return null;
  const outward = path.map((_, at) => path.slice(0, path.length - at));
  return outward.find((group) => nodeAt(group).fields?.reason) ?? null;
}

export function stepOf(edits) {
  const step = { edits: [], doubts: [] };
  let { values } = store;
  for (const edit of edits.filter(Boolean)) {
    for (const own of edit.alone ? [edit] : [edit, ...mirrored(edit, values)]) {
      if (same(valueAt(values, own.path), own.value)) continue;
      step.edits.push(widened(own, values));
      values = edited(values, step.edits.slice(-1));
    }
    const path = judgmentOf(edit.path), reason = path && valueAt(store.saved, [...path, "reason"]);
    if (reason) step.doubts.push({ path, reason });
  }
  return same(values, store.values) ? null : step;
}

export function commit(edits) {
  const step = stepOf(edits);
  if (step) setSteps([...store.steps, step]);
}

export const set = (path, value) => commit([{ path, value }]);

export function undo() {
  if (store.steps.length) setSteps(store.steps.slice(0, -1), { undone: [...store.undone, store.steps.at(-1)] });
}

export function redo() {
  if (store.undone.length) setSteps([...store.steps, store.undone.at(-1)], { undone: store.undone.slice(0, -1) });
}

/** Redo brings the changes back, one at a time. */
export function discard() {
  setSteps([], { undone: store.steps.toReversed(), conflicts: [], upheld: [], review: null });
}

/** Saved reasons whose judgments have since been changed. */
export function doubts() {
  const open = store.steps.flatMap((step) => step.doubts).filter(({ path, reason }) => current([...path, "reason"]) === reason
    && !same(current(path), valueAt(store.saved, path)) && !store.upheld.includes(idOf([path, current(path)])));
  return [...new Map(open.map((doubt) => [idOf(doubt.path), doubt])).values()];
}

export const uphold = ({ path }) => update({ upheld: [...store.upheld, idOf([path, current(path)])] });

export function settle(conflict, takeMine) {
  if (takeMine) setSteps([...store.steps, { edits: [{ path: conflict.path, value: conflict.mine }], doubts: [] }]);
  update({ conflicts: store.conflicts.filter((other) => other !== conflict) });
}
