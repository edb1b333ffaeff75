// The figures that stay in sight while selections are made.

import { capitalized, h } from "./dom.js";

function figure(key, label, value, change, note) {
  return h("div.figure", { "data-key": key }, h("span.label", {}, label),
    h("span.value", {}, value), change && h("span.change", { title: "Against the saved selections" }, change),
    h("span.label", {}, note));
}

/** The range as a band, with the estimate and the carried reserve on the same scale. */
function band({ amounts, ...text }) {
  if (Object.values(amounts).includes(null)) return h("div.band.empty");
  const [least, most] = [Math.min(amounts.low, amounts.carried), Math.max(amounts.high, amounts.carried)];
  const at = (amount) => 12 + (76 * (amount - least)) / (most - least || 1);
  const label = `Carried ${text.carried} against a range of ${text.low} to ${text.high}`;
  return h("div.band", { role: "img", "aria-label": label },
    h("span.range", { left: `${at(amounts.low)}%`, width: `${at(amounts.high) - at(amounts.low)}%` }),
    h("span.point", { left: `${at(amounts.point)}%` }),
    h("span.carried", { left: `${at(amounts.carried)}%` }, `Carried ${text.carried}`));
}

export function figures(view) {
  const { company, basis } = view;
  const remark = company.contradicted ? "Differs from your conclusion"
    : company.was ? `Was ${company.was}` : company.opinion ? "" : company.amounts.low === null ? "Needs a range" : "Needs a carried reserve";
  return h("div.figures", { "aria-live": "polite" },
    figure("unpaid", "Segment unpaid", view.unpaid, view.change, view.note ? capitalized(view.note) : `Range ${view.range}`),
    figure("company", `Company unpaid, ${basis}`, company.point, company.change,
      company.amounts.low === null ? "No range" : `Range ${company.low} to ${company.high}`),
    band(company),
    h("div", { class: company.opinion && company.opinion !== "reasonable" ? "adverse" : "" },
      figure("opinion", "Indicated opinion", company.opinion ? capitalized(company.opinion) : "n/a", "", remark)));
}
