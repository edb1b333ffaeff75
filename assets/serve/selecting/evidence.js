// The report's own charts and tables, drawn for the unsaved selections.

import { useAnswer } from "../model/api.js";
import { unsaved } from "../model/editing.js";
import { TRIANGLES, viewed } from "../model/places.js";
import { allProblems } from "../model/syncing.js";
import { html, useLayoutEffect, useRef } from "../preact.js";

export function Evidence({ tab }) {
  const { answer, error, busy } = useAnswer("evidence", { ...unsaved(), ...viewed(), subject: tab }, 400), ref = useRef();
  useLayoutEffect(() => {
    for (const element of ref.current?.querySelectorAll("[data-style]") ?? []) element.style.cssText = element.dataset.style;
    for (const element of ref.current?.querySelectorAll(".scroll") ?? []) element.tabIndex = 0;
  }, [answer, error]);
  if (error || !answer) return html`<p class="waiting">${!error ? "Working…" : allProblems().length ? "These wait for the mistake to be corrected." : error.message}</p>`;
  if (!answer.length) return TRIANGLES.includes(tab) && html`<p class="hint">The triangle is too short to fit a curve.</p>`;
  return html`<div class="evidence" ref=${ref} tabindex="0" role="group" aria-label="Exhibits" aria-busy=${busy}
    dangerouslySetInnerHTML=${{ __html: answer.join("") }} />`;
}
