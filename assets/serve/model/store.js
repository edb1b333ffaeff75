// All that the page knows. Every change redraws it.

export const store = {
  server: null, // The last state of the files.
  offline: false,
  outline: null, // The settings of this kind of report.
  file: null, // The digest of the file that `saved` came from.
  saved: {},
  steps: [], // Unsaved, in order. Each is {edits, doubts}, and is undone as one.
  undone: [],
  values: {}, // `saved`, after `steps`.
  conflicts: [],
  upheld: [], // Reasons that were said to hold still.
  mirrors: {}, // By segment: whether edits go to both bases.
  problems: [],
  overview: null,
  view: null,
  todo: null,
  place: [], // The parts of the address.
  target: null, // The path of a field to bring into view.
  review: null,
  status: "",
  notice: null,
};

const listeners = [];
let isDue = false;

export function subscribe(listener) {
  listeners.push(listener);
}

export function update(changes) {
  Object.assign(store, changes);
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    for (const listener of listeners) listener();
  });
}
