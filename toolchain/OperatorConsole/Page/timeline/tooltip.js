// The box that describes what is under the pointer.
import { byId, element, show } from "../dom.js";

const OFFSET = 14;

export function hideTooltip() {
  byId("tooltip").hidden = true;
}

/** It stands below and right of a point of the window, unless it would leave the window there. */
export function showTooltip([title, ...lines], x, y) {
  const tooltip = byId("tooltip");
  show(tooltip, [element("h3", "", title), ...lines.map((line) => element("p", "muted", line))]);
  tooltip.hidden = false;
  const beside = (at, size, room) => (at + OFFSET + size <= room ? at + OFFSET : Math.max(0, at - OFFSET - size));
  const left = beside(x, tooltip.offsetWidth, innerWidth);
  const top = beside(y, tooltip.offsetHeight, innerHeight);
  tooltip.style.translate = `${Math.round(left)}px ${Math.round(top)}px`;
}
