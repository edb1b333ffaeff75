// The page's addresses, and which of them holds each setting.

import { isSingle, nodeAt, PROSE } from "./outline.js";
import { store, update } from "./store.js";

export const LOSS = "loss";
export const TRIANGLES = ["paid", "reported", "reported_counts", "severity", "ratio"];

/** A segment's tabs, with the settings of its basis (`own`) and of the whole segment that each holds. */
export const TABS = {
  paid: { title: "Paid", own: ["paid"] },
  reported: { title: "Reported", own: ["reported"] },
  reported_counts: { title: "Counts", own: ["reported_counts"] },
  severity: { title: "Severity", own: ["severity"] },
  ratio: { title: "Ratio to paid", own: ["ratio"] },
  diagnostics: { title: "Diagnostics" },
  expected: { title: "Expected losses", own: ["expected", "trend", "rate_changes", "exposure_unit", "cape_cod", "premium"] },
  weights: { title: "Weights", own: ["weights"] },
  ultimates: { title: "Ultimates", own: ["overrides", "range", "carried"] },
  parts: { title: "All parts" },
  roll: { title: "Roll", own: ["roll_adjustments"] },
  apart: { title: "Claims apart", own: ["separate_claims"] },
  treaties: { title: "Reinsurance", own: ["from_gross"], segment: ["treaties"] },
  commentary: { title: "Commentary", segment: ["title", "commentary", "data_comment"] },
  more: { title: "More" },
};

export const tabOf = (scope, name) => Object.keys(TABS).find((tab) => TABS[tab][scope]?.includes(name)) ?? "more";
export const address = (...parts) => `#/${parts.map(encodeURIComponent).join("/")}`;

export function viewed() {
  const [page, segment, basis, component] = store.place;
  if (page !== "segment" || !["net", "gross"].includes(basis)) return {};
  const parts = store.overview?.segments.find(({ name }) => name === segment)?.components[basis]?.map(({ name }) => name);
  return { segment, basis, component: !parts || parts.includes(component) ? component : parts[0] };
}

export function selectionsPath({ segment, basis, component }) {
  return ["segments", segment, basis, ...(component === LOSS ? [] : ["components", component])];
}

/** These belong to the whole line, whichever of its parts is in view. */
const OF_THE_LINE = ["range", "carried", "premium", "separate_claims", "from_gross", "roll_adjustments"];

export const homeOf = (selections, name) => (OF_THE_LINE.includes(name) ? selections.slice(0, 3) : selections);

/** Single values and lists of them share one page of settings. */
export const isGeneral = (node) => isSingle(node) || (node.kind === "list" && isSingle(node.item));

function segmentPlace([, name, first, ...rest]) {
  const bases = store.overview?.segments.find((segment) => segment.name === name)?.bases;
  if (!bases) return ["settings", "segments"];
  if (!["net", "gross"].includes(first)) return ["segment", name, bases[0], LOSS, tabOf("segment", first)];
  const [component, section] = rest[0] === "components" && rest.length > 1 ? rest.slice(1) : [LOSS, rest[0]];
  return ["segment", name, first, component, section ? tabOf("own", section) : "ultimates"];
}

export function placeOf(path) {
  const [top, name] = path;
  if (top === "segments") return segmentPlace(path);
  if (top === "data") return ["data"];
  if (top === "carried") return ["summary"];
  if (top === "methods" && nodeAt([top]).fields[name] && store.values.methods?.[name]) return ["settings", top, name];
  return ["settings", top === PROSE || isGeneral(nodeAt([top])) ? "general" : top];
}

export function go(place) {
  location.hash = address(...place);
  update({ place });
}

export function reveal(path) {
  if (store.server.started) go(placeOf(path));
  update({ target: path, review: null });
}

export function followAddress() {
  const read = () => {
    try {
      update({ place: location.hash.split("/").slice(1).map(decodeURIComponent) });
    } catch {
      update({ place: [] });
    }
  };
  addEventListener("hashchange", read);
  read();
}
