// "Change gross too": repeating an edit on a segment's other basis.

import { isEmpty, same, valueAt } from "./paths.js";
import { store } from "./store.js";

// Factors, ratios and weights. An amount is never the same net and gross.
const SHARED = ["paid", "reported", "reported_counts", "severity", "ratio", "expected", "cape_cod", "berquist_sherman",
  "weights", "trend", "rate_changes"];

export const otherBasis = (basis) => (basis === "net" ? "gross" : "net");
export const hasBothBases = (name) => store.overview?.segments.find((segment) => segment.name === name)?.bases.length === 2;

/** Until it is switched, it is on where the file gives both bases the same selections. */
export function isMirrored(name) {
  const [net, gross] = ["net", "gross"].map((basis) => SHARED.map((section) => valueAt(store.saved, ["segments", name, basis, section])));
  return hasBothBases(name) && (valueAt(store.mirrors, [name]) ?? (same(net, gross) && !net.every(isEmpty)));
}

export function mirrored({ path, value }, values) {
  const [top, name, basis] = path, section = path[path[3] === "components" ? 5 : 3];
  if (top !== "segments" || !SHARED.includes(section) || path.includes("loss_cost") || !isMirrored(name)) return [];
  const twin = [top, name, otherBasis(basis)];
  for (const [at, part] of [...path.entries()].slice(3)) {
    if (typeof part !== "number") {
      twin.push(part);
      continue;
    }
    // The two lists may differ, so an item is matched by what it holds.
    const item = valueAt(values, path.slice(0, at + 1)), items = valueAt(values, twin) ?? [];
    const index = items.findIndex((other) => same(other, item ?? value));
    if (item === undefined ? index >= 0 : index < 0) return [];
    twin.push(item === undefined ? items.length : index);
  }
  return path.at(-1) === "reason" && !valueAt(values, twin.slice(0, -1)) ? [] : [{ path: twin, value }];
}
