// Finding a setting in the outline that the server draws from the schema, and naming it.

import { isGroup, valueAt } from "./paths.js";
import { store } from "./store.js";

export const PROSE = "@prose";
const ANY = { kind: "any" };

export const isSingle = (node) => !["object", "map", "list", "either"].includes(node.kind);
export const capitalized = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const titleOf = (name) => capitalized(name.replace(/[_-]/g, " "));
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

function childOf(node, part) {
  if (node.kind === "either") return node.options.map((option) => childOf(option, part)).find(Boolean);
  return valueAt(node.fields, [part]) ?? node.item;
}

export const nodeAt = (path) => path.reduce((node, part) => childOf(node, part) ?? ANY, store.outline);

/** A list's item goes by its first setting, such as its name or its file. */
export function itemTitle(path) {
  const key = path.at(-1), [first] = Object.keys(nodeAt(path).fields ?? {}).filter((name) => name !== "reason");
  const item = valueAt(store.values, path), label = item?.name ?? item?.file ?? item?.[first];
  return typeof key === "number" ? (label == null ? "" : described(label)) || `No. ${key + 1}` : key;
}

/** Such as "Commercial auto › Net › Paid › Tail". */
export function trail(path) {
  const titles = path.map((part, at) => {
    if (typeof part === "number") return itemTitle(path.slice(0, at + 1));
    const segment = at === 1 && path[0] === "segments" && store.overview?.segments.find(({ name }) => name === part);
    return segment?.title ?? nodeAt(path.slice(0, at + 1)).title ?? part;
  });
  return titles.slice(path.length > 1 && ["segments", PROSE].includes(path[0]) ? 1 : 0).join(" › ");
}

export function described(value) {
  if (Array.isArray(value)) return value.map(described).join("; ");
  if (isGroup(value)) return Object.entries(value).map(([key, item]) => `${titleOf(key)} ${described(item)}`).join(", ");
  return value == null ? "nothing" : typeof value === "boolean" ? (value ? "yes" : "no") : String(value);
}

/** A description names other settings as the file does. */
export const inWords = (text = "") => text.replace(/`([^`]+)`/g, (_, name) => `“${name.replaceAll("_", " ")}”`);
