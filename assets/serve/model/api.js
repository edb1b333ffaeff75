// Asking the server.

import { useEffect, useRef, useState } from "../preact.js";
import { store, update } from "./store.js";

export class Refusal extends Error {
  constructor(problems) {
    super(problems.map(({ place, message, remedy }) => `${place ? `${place}: ` : ""}${message} ${remedy ?? ""}`.trim()).join("\n"));
    this.code = problems[0].code;
  }
}

/** With a body it is a POST. Fails only with a Refusal. */
export async function ask(route, body) {
  const sent = body === undefined ? {} : { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) };
  let response, answer;
  try {
    response = await fetch(route, sent);
    answer = await response.json();
  } catch {
    // Stopped, or started again with another token.
    throw new Refusal([{ code: "offline", message: "reportgen cannot be reached." }]);
  }
  if (!response.ok) throw new Refusal(answer.problems);
  return answer;
}

/** For a failure with no field to stand beside. */
export function tell(error) {
  update(error.code === "offline" ? { offline: true } : { notice: { lines: error.message.split("\n"), bad: true } });
}

/** The answer to a question that may change. One is asked at a time, and the last answer stays meanwhile. */
export function useAnswer(route, body, pause = 0) {
  const question = JSON.stringify([route, body, store.server?.revision, store.offline]);
  const [known, setKnown] = useState({});
  const queue = useRef(Promise.resolve());
  useEffect(() => {
    let isWanted = Boolean(route);
    const fetched = () => isWanted && ask(route, body).then((answer) => ({ answer }), (error) => ({ error }))
      .then((result) => isWanted && setKnown((last) => ({ answer: last.answer, ...result, question })));
    const timer = setTimeout(() => (queue.current = queue.current.then(fetched)), known.question ? pause : 0);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [question]);
  return { ...known, busy: known.question !== question };
}
