// The bursts that may miss their deadlines, soonest first.
import { byId, element, mark, setText, show } from "./dom.js";
import { bits, clockNear } from "./format.js";

function itemOf(burst, nowS) {
  const what = element("b", "", `${bits(burst.bits)}, ${burst.from} → ${burst.to}`);
  const due = element("p", "muted", `Due ${clockNear(burst.due, nowS)}: ${burst.cause}`);
  return element("li", "", mark(burst.isLate ? "bad" : "warn", burst.isLate ? "late" : "at risk"), " ", what, due);
}

export function showBursts({ burstsAtRisk, openBursts, now }) {
  const none = openBursts > 0 ? "None. All are forecast to be on time." : "No burst is due.";
  const items = burstsAtRisk.map((burst) => itemOf(burst, now));
  show(byId("bursts"), items.length > 0 ? items : [element("li", "muted", none)]);
  setText(byId("burst-count"), openBursts > 0 ? `${items.length} of ${openBursts}` : "");
}
