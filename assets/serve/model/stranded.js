// Selections left on a basis that has no data of its own, as when a file turns out to be gross.

import { commit, current } from "./editing.js";
import { otherBasis } from "./mirroring.js";
import { idOf, isEmpty, same } from "./paths.js";
import { store } from "./store.js";

// Where treaties make the net data, these are still about it.
const OF_THE_NET = ["carried", "range", "from_gross"];

const basesRead = ({ data }) => (Array.isArray(data) ? data : []).map((file) => [file?.basis, file?.blocks?.map?.((block) => block.basis)]);

function strandedOn(name, basis) {
  const path = ["segments", name, basis], bases = store.overview?.segments.find((segment) => segment.name === name)?.bases;
  const isRefused = store.problems.some((problem) => problem.code === "no-such-basis" && same(problem.path, path));
  const isNewlyDerived = basis === "net" && bases?.includes("gross") && !isEmpty(current(["segments", name, "treaties"]))
    && !same(basesRead(store.values), basesRead(store.saved));
  const names = Object.keys(current(path) ?? {}).filter((own) => !(isNewlyDerived ? OF_THE_NET : ["from_gross"]).includes(own));
  const isFree = names.every((own) => current(["segments", name, otherBasis(basis), own]) == null);
  const hasNoData = isRefused || isNewlyDerived || (bases && !bases.includes(basis));
  return hasNoData && names.length && isFree && !store.upheld.includes(idOf(path)) ? [{ path, names }] : [];
}

export const stranded = (basis) => Object.keys(current(["segments"]) ?? {}).flatMap((name) => strandedOn(name, basis));

/** One step, so that one Undo takes it back. */
export function move(groups) {
  commit(groups.flatMap(({ path: [top, name, basis], names }) => names.flatMap((own) => [
    { path: [top, name, otherBasis(basis), own], value: current([top, name, basis, own]), alone: true },
    { path: [top, name, basis, own], value: null, alone: true },
  ])));
}
