// A text box. What is typed becomes an edit on Enter or on leaving, and stays there even if it is a mistake.

import { commit } from "../model/editing.js";
import { noteTyping } from "../model/keeping.js";
import { idOf } from "../model/paths.js";
import { allProblems } from "../model/syncing.js";
import { html, useLayoutEffect, useRef } from "../preact.js";

export const problemAt = (path) => allProblems().find((problem) => idOf(problem.path) === idOf(path));

function Input({ path, shown, toEdits, lines, onText, invalid, ...attributes }) {
  const ref = useRef();
  useLayoutEffect(() => {
    const box = ref.current;
    box.toEdits = toEdits;
    box.finish = () => {
      if (!box.typedIn) return;
      box.typedIn = false;
      if (box.value !== shown) commit(toEdits(box.value));
      noteTyping(null);
    };
    if (!box.typedIn && box.value !== shown) box.value = shown;
  });
  useLayoutEffect(() => {
    const box = ref.current;
    return () => box.finish();
  }, []);

  function onInput({ target }) {
    target.typedIn = true;
    noteTyping(toEdits(target.value));
    onText?.(target.value);
  }

  function onKeyDown(event) {
    const box = ref.current;
    if (event.key === "Enter" && lines !== "many" && !event.isComposing) {
      event.preventDefault();
      box.finish();
    } else if (event.key === "Escape" && lines !== "many" && box.typedIn) {
      box.value = shown;
      box.finish();
    }
  }

  return html`<${lines ? "textarea" : "input"} type=${lines ? undefined : "text"} ref=${ref} autocomplete="off"
    rows=${lines === "wrapped" ? 1 : undefined} data-path=${idOf(path)} aria-invalid=${Boolean(invalid || problemAt(path))}
    onInput=${onInput} onKeyDown=${onKeyDown} onBlur=${({ target }) => target.finish()} ...${attributes} />`;
}

/** `lines` is "wrapped" for one long line, or "many". Keyed, so that typing never passes to another setting. */
export const Box = (props) => html`<${Input} key=${idOf(props.path)} ...${props} />`;
