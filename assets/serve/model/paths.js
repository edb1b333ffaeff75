// Values by path. A number is a position in a list; any other part is text.

export const isGroup = (value) => typeof value === "object" && value !== null;
export const isEmpty = (value) => value == null || (isGroup(value) && !Object.keys(value).length);
export const startsWith = (path, start) => start.every((part, at) => part === path[at]);
export const idOf = (path) => JSON.stringify(path);

export function valueAt(values, path) {
  return path.reduce((node, part) => (isGroup(node) && Object.hasOwn(node, part) ? node[part] : undefined), values);
}

export function same(first, second) {
  if (!isGroup(first) || !isGroup(second)) return (first ?? null) === (second ?? null);
  const keys = Object.keys(first);
  return first === second || (keys.length === Object.keys(second).length && keys.every((key) => same(first[key], second[key])));
}

/** As `with_value` in reportgen/web/editing/edits.py. */
export function withValue(node, path, value) {
  if (!path.length) return value;
  if (value == null && valueAt(node, path) == null) return node;
  const [part, ...rest] = path;
  const inner = withValue(valueAt(node, [part]), rest, value);
  const isMap = isGroup(node) && !Array.isArray(node);
  if (typeof part === "number" && !isMap) {
    const items = Array.isArray(node) ? [...node] : [];
    items.splice(part, 1, ...(inner == null ? [] : [inner]));
    return items;
  }
  const entries = { ...(isMap ? node : {}), [part]: inner };
  if (inner == null) delete entries[part];
  return entries;
}

export const edited = (values, edits) => edits.reduce((node, { path, value }) => withValue(node, path, value), values);
