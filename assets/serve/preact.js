// Preact and its hooks, with htm's templates in place of JSX.

import htm from "./vendor/htm.js";
import { useState } from "./vendor/hooks.js";
import { h } from "./vendor/preact.js";

export { render } from "./vendor/preact.js";
export { useEffect, useLayoutEffect, useMemo, useRef, useState } from "./vendor/hooks.js";
export const html = htm.bind(h);

let lastId = 0;
/** Preact's own counts afresh at each `render`, so it repeats ids that are still on the page. */
export const useId = () => useState(() => `id-${++lastId}`)[0];
