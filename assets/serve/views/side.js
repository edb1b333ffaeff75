// A list of places beside the content.

import { address } from "../model/places.js";
import { html, useEffect, useRef } from "../preact.js";

/** Each link is {place, title, isCurrent}, with perhaps a `note`, a `count`, `isInner`, or a `heading` above it. */
export function Side({ label, links }) {
  const ref = useRef();
  useEffect(() => {
    ref.current.querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
  }, [links.findIndex(({ isCurrent }) => isCurrent)]);
  return html`<nav class="side" aria-label=${label} ref=${ref}>${links.map(({ place, title, isCurrent, note, count, isInner, heading }) => html`
    ${heading && html`<p>${heading}</p>`}
    <a href=${address(...place)} class=${isInner ? "inner" : ""} aria-current=${isCurrent ? "page" : undefined}>
      <span>${title}</span>${note && html`<span class="change">${note}</span>`}
      ${count > 0 && html`<span class="count" title="Open items">${count}</span>`}
    </a>`)}</nav>`;
}
