// The user's own cells, marked with what was read from them and where a refusal points.

import { html, useEffect, useRef, useState } from "../preact.js";

export function Cells({ file }) {
  const [chosen, choose] = useState(null), ref = useRef();
  const { sheets } = file, sheet = sheets.find(({ name }) => name === chosen) ?? sheets.find(({ faults }) => faults.length)
    ?? sheets.find(({ marks }) => marks.length) ?? sheets[0];
  useEffect(() => {
    const fault = ref.current?.querySelector(".fault");
    if (fault) ref.current.scrollTo(fault.offsetLeft - 200, fault.offsetTop - 120);
  }, [sheet?.name, String(sheet?.faults)]);
  if (!sheet) return null;

  function cell(text, row, column) {
    const mark = sheet.marks.find(({ top, left, bottom, right }) => row >= top && row <= (bottom ?? row) && column >= left && column <= right);
    const isFault = sheet.faults.some(([line, at]) => line === row && (at ?? column) === column);
    return html`<td class="${mark ? "read" : ""} ${isFault ? "fault" : ""} ${/^[-($]*\d[\d,.]*[)%]?$/.test(text) ? "" : "text"}">
      ${mark?.top === row && mark.left === column && html`<span class="tag">${mark.title}</span>`}${text}</td>`;
  }

  return html`${sheets.length > 1 && html`<div class="segmented" role="group" aria-label="Sheets of ${file.name}">${sheets.map(({ name }) => html`
      <button aria-pressed=${name === sheet.name} onClick=${() => choose(name)}>${name}</button>`)}</div>`}
    <div class="sheet cells" ref=${ref} tabindex="0" role="group" aria-label="Cells of ${sheet.name}"><table>
      <thead><tr><td />${sheet.letters.map((letter) => html`<th scope="col">${letter}</th>`)}</tr></thead>
      <tbody>${sheet.rows.map(({ index, cells }) => html`<tr><th scope="row">${index + 1}</th>${cells.map((text, at) => cell(text, index, at))}</tr>`)}</tbody>
    </table></div>
    <p class="hint">Shaded cells were read.${sheet.rows.length < sheet.length && ` Only ${sheet.rows.length} of the rows are shown.`}</p>`;
}
