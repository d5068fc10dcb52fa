// Builds elements. A string always becomes a text node, so no name or message is ever read as markup.

export const byId = (id) => document.getElementById(id);

/** Children that are null, false or empty are left out. */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter(Boolean));
  return made;
}

const SIGNS = { good: "●", warn: "▲", bad: "■", muted: "○" };

/** A word on a tinted ground, after a shape that says the same as the tint. */
export const mark = (tone, text) => element("span", `mark ${tone}`, `${SIGNS[tone]}\u00a0${text}`);

/** A long name is cut short, and is whole in its tooltip. */
export function nameOf(name, tooltip = name) {
  const span = element("span", "name", name);
  span.title = tooltip;
  return span;
}

/** Lines break only between its words, and never at a date's hyphens. */
export const words = (text) =>
  text.split(" ").flatMap((word, at) => [at > 0 ? " " : "", element("span", "word", word)]);

export function emptyRow(columns, text) {
  const cell = element("td", "muted", text);
  cell.colSpan = columns;
  return element("tr", "", cell);
}

/** Replaces only the children that differ, so that text which the operator has selected stays selected. */
export function show(parent, children) {
  const old = [...parent.children];
  children.forEach((child, at) => {
    if (at >= old.length) parent.append(child);
    else if (!old[at].isEqualNode(child)) old[at].replaceWith(child);
  });
  for (const extra of old.slice(children.length)) extra.remove();
}

export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}
