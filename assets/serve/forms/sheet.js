// A table that behaves as a spreadsheet does: arrows and Enter move, and a pasted block fills the cells.

import { commit } from "../model/editing.js";
import { counted } from "../model/outline.js";
import { update } from "../model/store.js";
import { html, useLayoutEffect, useRef } from "../preact.js";

const CONTROLS = "input:not([hidden]), textarea, select, button";
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** Excel quotes a cell that holds a line break. */
function blockOf(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of `${text.replace(/\r\n?/g, "\n").replace(/\n+$/, "")}\n`.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/g)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).trim());
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

function move(event) {
  const { target, key } = event, cell = target.closest("td, th");
  if (!MOVES[key] || !cell || event.altKey || event.shiftKey) return;
  const [down, across] = MOVES[key], isButton = target.matches("button");
  if (isButton ? key === "Enter" : target.matches("select") || (across && target.typedIn) || (target.matches("textarea") && key !== "Enter")) return;
  if (across && target.value && !isButton && target.selectionEnd - target.selectionStart < target.value.length) return;
  event.preventDefault();
  // After the redraw, which may add the row to move to.
  queueMicrotask(() => {
    const rows = cell.closest("table")?.rows ?? [];
    for (let row = cell.parentNode.rowIndex + down, column = cell.cellIndex + across; rows[row]?.cells[column]; row += down, column += across) {
      const next = rows[row].cells[column].querySelector(CONTROLS);
      if (next) {
        next.focus();
        next.select?.();
        break;
      }
    }
  });
}

export function warnOfLeftOver(count) {
  if (count) update({ notice: { lines: [`${counted(count, "pasted cell")} did not fit the table and ${count === 1 ? "was" : "were"} left out.`], bad: true } });
}

/** Each row of the block with the table's row that it is for: the one that it names, if it starts with a row's heading. */
export function placed(block, target) {
  const first = target.closest("tr"), rows = [...first.parentNode.rows];
  const named = (cells) => rows.find((row) => row.cells[0].textContent.trim() === cells[0]);
  if (block[0].length > 1 && block.some(named)) return block.map((cells) => [named(cells), cells.slice(1)]);
  return block.map((cells, at) => [rows[first.sectionRowIndex + at], cells]);
}

function fill(block, target) {
  const column = target.closest("td").cellIndex;
  let leftOver = 0;
  const edits = placed(block, target).flatMap(([row, cells]) => {
    const controls = [...(row?.cells ?? [])].slice(column).map((cell) => cell.querySelector(CONTROLS)).filter((control) => control?.toEdits);
    leftOver += cells.slice(controls.length).filter(Boolean).length;
    return cells.flatMap((text, at) => controls[at]?.toEdits(text, true) ?? []);
  });
  warnOfLeftOver(leftOver);
  return edits;
}

/** `pasted(block, control)` gives the edits for a block; by default it fills the boxes that are there. `fromEnd` opens on the last rows. */
export function Sheet({ label, pasted = fill, fromEnd, children, class: kind = "", ...attributes }) {
  const ref = useRef();
  useLayoutEffect(() => {
    if (fromEnd) ref.current.scrollTop = ref.current.scrollHeight;
  }, []);
  function onPaste(event) {
    const text = event.clipboardData.getData("text/plain"), { target } = event;
    // A spreadsheet ends even a single cell with a line break.
    if (!target.toEdits || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    target.typedIn = false;
    commit(pasted(blockOf(text), target));
  }
  return html`<div class="sheet ${kind}" ref=${ref} role="group" aria-label=${label} tabindex="0" onKeyDown=${move} onPaste=${onPaste} ...${attributes}>
    <table>${children}</table>
  </div>`;
}
