// Unsaved work, kept in the tab for a reload and in the engagement's folder for a restart.

import { ask, tell } from "./api.js";
import { setSteps, stepOf, unsavedCount } from "./editing.js";
import { store } from "./store.js";

const CARRIED = "#carried=";
const PAUSE = 250;

// New with each load, since a duplicated tab inherits the first one's storage.
export const tab = crypto.randomUUID();
let typing = null, timer, lastKept = null, hasWarned = false, queue = Promise.resolve();

function draft() {
  const steps = [...store.steps, typing].filter(Boolean);
  const { file, saved, conflicts, upheld, mirrors } = store;
  return unsavedCount() || typing || conflicts.length ? { file, saved, steps, conflicts, upheld, mirrors } : null;
}

function send() {
  const kept = draft(), text = kept && JSON.stringify(kept);
  if (text === lastKept || !store.server?.started) return;
  return ask("drafts/keep", { tab, draft: kept }).then(() => (lastKept = text), (error) => {
    if (error.code === "offline" || !hasWarned) tell(error);
    hasWarned ||= error.code !== "offline";
  });
}

export function keep() {
  clearTimeout(timer);
  timer = setTimeout(keepNow, PAUSE);
}

export const keepNow = () => (queue = queue.then(send));

/** What the box being typed in would commit. */
export function noteTyping(edits) {
  typing = edits && stepOf(edits);
  keep();
}

/** The address of a restarted server, with the work that the last one never received. */
export const carriedTo = (address) => address.split("#")[0] + (draft() ? CARRIED + encodeURIComponent(JSON.stringify({ tab, draft: draft() })) : "");

function ownRecord() {
  const carried = location.hash.startsWith(CARRIED) && decodeURIComponent(location.hash.slice(CARRIED.length));
  if (carried) history.replaceState(null, "", location.pathname);
  try {
    return JSON.parse(carried || sessionStorage.getItem(location.pathname));
  } catch {
    return null;
  }
}

const record = ownRecord();

export async function restore() {
  const found = await ask("drafts/claim", { tab, earlier: record?.tab, draft: record?.draft });
  if (found) {
    const { steps, ...rest } = found;
    lastKept = JSON.stringify(found);
    setSteps(steps, { ...rest, notice: record?.draft ? null : { lines: ["Your unsaved changes from last time are back."] } });
  }
  sessionStorage.removeItem(location.pathname);
  addEventListener("pagehide", () => {
    navigator.sendBeacon("drafts/release", JSON.stringify({ tab }));
    sessionStorage.setItem(location.pathname, JSON.stringify({ tab, draft: draft() }));
  });
  addEventListener("beforeunload", (event) => {
    if (draft() && store.server.started && !store.offline && JSON.stringify(draft()) !== lastKept) event.preventDefault();
  });
}
