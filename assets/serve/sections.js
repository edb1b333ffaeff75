// The tables in which selections are made. `edit` takes a function from the section, as it stands once earlier
// edits have been answered, to a list of [path, value]. A null value removes the setting.

import { h } from "./dom.js";

const END = 1e6;
const TAILS = {
  default: "Default",
  given: "Given factor",
  exponential: "Exponential curve",
  inverse_power: "Inverse power curve",
  paid_to_reported: "Paid to reported ultimate",
  method: "From a method",
};

/** A number where it is one. Other text goes as typed, and the server says what is wrong with it. */
const typed = (text) => (text.trim() === "" ? null : Number.isFinite(Number(text)) ? Number(text) : text.trim());

function field(label, value, commit, attributes = {}) {
  const onchange = (event) => commit(event.target.value);
  return h("input", { "aria-label": label, value, onchange, autocomplete: "off", ...attributes });
}

const ruleEdits = (rule) => [
  [["average"], rule.average ?? null],
  [["decay"], null],
  [["latest"], rule.latest ?? null],
  [["exclude_high_low"], rule.exclude_high_low || null],
];

function toggled(section, origin, age) {
  const index = section.exclusions.findIndex((item) => item.origin === origin && item.age === age);
  if (index >= 0) return [[["exclude", index], null]];
  if (section.rows.find((row) => row.origin === origin).states[section.ages.indexOf(age)] === "struck") {
    throw new Error("This ratio is left out by a wider judgment. Remove that one from the list below the table.");
  }
  return [[["exclude", END], { origin: typed(origin), age }]];
}

function tailEdits({ tail }, kind, factor) {
  if (kind === "default" || (kind === "given" && factor === null)) return [[["tail"], null]];
  if (kind === "given" && ["given", "default"].includes(tail.kind)) return [[["tail", "factor"], factor]];
  const chosen = { given: { factor }, paid_to_reported: { paid_to_reported: true } }[kind] ?? { curve: kind };
  return [[["tail"], { ...chosen, ...(tail.reason && { reason: tail.reason }) }]];
}

export function factors(name, section, edit) {
  const starts = section.ages.slice(0, -1);
  const line = (kind, label, cells, last) =>
    h("tr", { class: kind }, h("th.text", { scope: "row" }, label), cells.map((cell) => h("td", {}, cell)), h("td", {}, last));
  const pick = (age, text) =>
    edit(() => [typed(text) === null ? [["picks", age], null] : [["picks", age, "factor"], typed(text)]]);

  const ratio = (row, text, age, state) =>
    text && h("button.cell", {
      class: state,
      "aria-label": `${row.label} at ${age} months`,
      "aria-pressed": String(state === "struck"),
      title: state === "struck" ? "Put this ratio back" : "Exclude this ratio",
      onclick: () => edit((now) => toggled(now, row.origin, age)),
    }, text);
  const average = (item, index) =>
    line(index ? "" : "rule",
      h("button.choice", { "aria-pressed": String(item.chosen), onclick: () => edit(() => ruleEdits(item.rule)) }, item.title),
      item.factors.map((text, at) => text && h("button.cell", {
        title: `Select this factor at ${starts[at]} months`,
        onclick: () => pick(starts[at], text.replace("−", "-")),
      }, text)));
  const selected = starts.map((age, at) =>
    field(`Factor at ${age} months`, section.picks[age] ?? "", (text) => pick(age, text), { placeholder: section.selected[at], inputmode: "decimal" }));
  const tail = field("Tail factor", section.tail.given, (text) => edit((now) => tailEdits(now, "given", typed(text))),
    { placeholder: section.tail.factor, inputmode: "decimal" });
  const tails = Object.entries(TAILS).filter(([kind]) =>
    kind === section.tail.kind || (kind !== "method" && (kind !== "paid_to_reported" || name === "paid")));

  return [
    h("p.hint", {}, "Click a ratio to exclude it. Choose an average for every age, click one figure of it, or type your own."),
    h("div.scroll", { class: section.rows.length > 12 ? "long" : "" }, h("table.factors", {},
      h("thead", {}, h("tr", {},
        h("th.text", {}, "Origin, by age in months"),
        starts.map((age, at) => h("th", {}, `${age}–${section.ages[at + 1]}`)),
        h("th", {}, "Tail"))),
      h("tbody", {},
        section.rows.map((row) => line("", row.label, row.ratios.map((text, at) => ratio(row, text, starts[at], row.states[at])))),
        section.averages.map(average),
        line("rule", section.exclusions.length ? "Average in use, after exclusions" : "Average in use", section.average),
        line("selected", "Selected", selected, tail),
        line("", "To ultimate", section.cumulative.slice(0, -1), section.cumulative.at(-1))))),
    h("label.tail", {}, "Tail ", h("select", {
      "aria-label": "Kind of tail",
      onchange: ({ target: { value } }) => edit((now) => tailEdits(now, value, typed(now.tail.factor))),
    }, tails.map(([kind, title]) => h("option", { value: kind, selected: kind === section.tail.kind }, title)))),
  ];
}

function weightEdits(section, origin, method, text) {
  const row = section.rows.find((other) => other.origin === origin);
  const weight = typed(text) || null;
  if (row.entry !== null) return [[[row.entry, "methods", method], weight]];
  const methods = Object.fromEntries(Object.entries({ ...row.weights, [method]: weight }).filter(([, value]) => value));
  return [[[END], { origins: typed(origin), methods }]];
}

export function weights(section, edit, unpaid) {
  const cell = (row, method, ultimate) =>
    h("td", { class: row.weights[method.name] ? "weighted" : "" }, h("span", {}, ultimate),
      row.origin && ultimate !== "n/a" && field(`${method.title} weight for ${row.label}`, row.weights[method.name] || "",
        (text) => edit((now) => weightEdits(now, row.origin, method.name, text)),
        { class: row.judged ? "" : "default", placeholder: "–", inputmode: "decimal" }));
  return [
    h("p.hint", {}, "Each method’s ultimate, with its relative weight beneath. Type a weight for one origin, then widen it below to a span, or to all."),
    h("div.scroll", { class: section.rows.length > 12 ? "long" : "" }, h("table.weights", {},
      h("thead", {}, h("tr", {},
        h("th.text", {}, "Origin"), section.methods.map((method) => h("th", {}, method.title)),
        h("th", {}, "Selected ultimate"), h("th", {}, "Unpaid"))),
      h("tbody", {},
        section.rows.map((row) => h("tr", {},
          h("th.text", { scope: "row" }, row.label),
          section.methods.map((method, at) => cell(row, method, row.ultimates[at])),
          h("td.result", {}, row.ultimate, row.overridden && h("small", {}, "overridden")),
          h("td.result", {}, row.unpaid))),
        h("tr.total", {},
          h("th.text", {}, "Total"), section.methods.map((method) => h("td", {}, method.total)),
          h("td", {}, section.ultimate), h("td", {}, unpaid))))),
  ];
}

export function judgments(section, edit) {
  const item = ({ path, title, reason, origins }) => {
    const removal = path.length ? [[path, null]] : [...ruleEdits({}), [["reason"], null]];
    // A position in a list may have come to mean another judgment while an earlier edit was being answered.
    const change = (edits) => edit((now) =>
      now.judgments.length >= section.judgments.length ? edits : []);
    const spans = (text) => (text.includes(",") ? text.split(",").map(typed) : typed(text));
    return h("li", { "data-key": path.join(".") },
      h("span.what", {}, origins && field("Origins", origins, (text) => change([[[...path, "origins"], spans(text)]])), title),
      field(`Reason: ${title}`, reason, (text) => change([[[...path, "reason"], text.trim() || null]]),
        { class: reason ? "reason" : "reason open", placeholder: "Give your reason; the report prints it", title: reason }),
      h("button.quiet", { "aria-label": `Remove: ${title}`, onclick: () => change(removal) }, "Remove"));
  };
  return [
    h("h2", {}, "Judgments and reasons"),
    section.judgments.length ? h("ul.judgments", {}, section.judgments.map(item)) : h("p.hint", {}, "Everything here is at its default."),
  ];
}
