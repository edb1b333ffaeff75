// A modal dialog, open for as long as it is drawn.

import { html, useId, useLayoutEffect, useRef } from "../preact.js";

export function Dialog({ title, onCancel, children }) {
  const ref = useRef(), id = useId();
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog.showModal();
    return () => dialog.close();
  }, []);
  return html`<dialog ref=${ref} aria-labelledby=${id} onCancel=${(event) => (event.preventDefault(), onCancel?.())}>
    <h2 id=${id}>${title}</h2>${children}
  </dialog>`;
}
