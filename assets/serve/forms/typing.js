// Between a value and the text in its box. Whether the value is allowed is the server's to say.

import { store } from "../model/store.js";

const PLAIN = /^-?(\d{1,15}\.?\d*|\.\d+)$/;

export const isNumeric = (node) => ["number", "integer", "rate"].includes(node.kind);

export function unitOf(node) {
  return node.kind === "rate" ? "%" : node.unit === "data" ? store.overview?.unit : node.unit;
}

export function textOf(value, node) {
  if (value == null) return "";
  if (node.kind === "list") return value.map?.((item) => textOf(item, node.item)).join(", ") ?? String(value);
  if (node.kind === "rate") return PLAIN.test(value) ? String(Number((value * 100).toPrecision(12))) : String(value).replace(/\s*%$/, "");
  if (node.kind === "number" && typeof value === "number" && Math.abs(value) >= 1000) {
    return value.toLocaleString("en-US", { maximumFractionDigits: 10 });
  }
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** A rate is typed in percent. Pasted, it may be a spreadsheet's fraction, which the file reads as one. */
export function valueOf(typed, node, isPasted = false) {
  const text = typed.trim();
  if (!text) return null;
  if (node.kind === "list") return text.split(/[,;]/).map((item) => valueOf(item, node.item)).filter((item) => item !== null);
  if (node.kind === "boolean") return { yes: true, true: true, no: false, false: false }[text.toLowerCase()] ?? text;
  if (node.kind === "choice") return node.choices.find(({ title }) => title.toLowerCase() === text.toLowerCase())?.value ?? text;
  if (node.kind === "rate") return isPasted && Math.abs(text) <= 2 ? Number(text) : text.includes("%") ? text : `${text}%`;
  return isNumeric(node) && PLAIN.test(text) ? Number(text) : text;
}
