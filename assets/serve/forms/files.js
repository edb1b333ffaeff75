// Choosing files, and sending them to the engagement's folder.

import { ask, tell } from "../model/api.js";
import { html, useRef, useState } from "../preact.js";

export const upload = (file, name = file.name, query = "") => ask(`upload?name=${encodeURIComponent(name)}${query}`, file);

/** `onName` is given each file's name once it is in the folder; `onFiles` takes the files to send them itself. */
export function FileButton({ onName, onFiles, children, zone, primary, ...attributes }) {
  const input = useRef(), [isBusy, setBusy] = useState(false);
  async function take(files) {
    setBusy(true);
    try {
      if (onFiles) await onFiles(files);
      else for (const file of files) onName(await upload(file));
    } catch (error) {
      tell(error);
    }
    setBusy(false);
    if (input.current) input.current.value = "";
  }
  return html`<span class=${zone ? "drop" : "picker"} onDrop=${(event) => take([...event.dataTransfer.files])}>
    <button class=${primary ? "primary" : "button"} aria-disabled=${isBusy} onClick=${() => isBusy || input.current.click()}>${isBusy ? "Copying…" : children}</button>
    ${zone && html`<span class="hint">${zone}</span>`}
    <input type="file" hidden ref=${input} onChange=${({ target }) => take([...target.files])} ...${attributes} />
  </span>`;
}
