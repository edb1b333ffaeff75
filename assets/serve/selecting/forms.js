// The settings that fall to a tab, as forms. One that no tab names falls to "More".

import { Field } from "../forms/field.js";
import { nodeAt } from "../model/outline.js";
import { idOf } from "../model/paths.js";
import { homeOf, tabOf, TABS } from "../model/places.js";
import { html } from "../preact.js";

const NEVER = ["net", "gross", "components"];

export function TabForms({ tab, path, except = [] }) {
  const named = (scope, ...groups) => [...new Set([...TABS[tab][scope] ?? [], ...groups.flatMap((group) => Object.keys(nodeAt(group).fields))])]
    .filter((name) => tabOf(scope, name) === tab && ![...NEVER, ...except].includes(name));
  const segment = path.slice(0, 2);
  const paths = [...named("segment", segment).map((name) => [...segment, name]), ...named("own", path).map((name) => [...homeOf(path, name), name])];
  return paths.filter((own) => own.at(-1) !== "from_gross" || own[2] === "net")
    .map((own, at) => html`<${Field} key=${idOf(own)} path=${own} open=${(!at && !except.length && tab !== "more") || undefined} />`);
}
