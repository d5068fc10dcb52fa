// The fleet in one line, its clock, and the banner that says when the page can no longer be trusted.
import { Silence } from "./api.js";
import { byId, element, mark, setText, show } from "./dom.js";
import { count, dateAndClock, duration } from "./format.js";

// A smaller difference from this computer's clock is the age of a report, and is not worth a mark.
const NOTABLE_OFFSET_S = 60;

function planMark({ plan, now }) {
  if (!plan) return mark("warn", "No plan in force");
  if (now >= plan.end) return mark("bad", `Plan ${plan.id} has ended`);
  if (now < plan.start) return mark("muted", `Plan ${plan.id} starts in ${duration(plan.start - now)}`);
  return mark("good", `Plan ${plan.id}, ${duration(plan.end - now)} left`);
}

function marksOf(status) {
  const { nodes } = status;
  const stale = nodes.filter((node) => node.isStale).length;
  const differing = nodes.filter((node) => node.marks.length > 0).length;
  const safe = nodes.filter((node) => node.safeMode).length;
  const faults = nodes.flatMap((node) => node.terminals).filter((terminal) => terminal.state === "faulted").length;
  return [
    planMark(status),
    stale === 0 && mark("good", `${count(nodes.length, "node")} live`),
    stale > 0 && mark("bad", `${stale} of ${nodes.length} stale`),
    differing > 0 && mark("bad", `${differing} ${differing === 1 ? "differs" : "differ"}`),
    faults > 0 && mark("bad", count(faults, "fault")),
    safe > 0 && mark("warn", `${safe} in safe mode`),
  ].filter(Boolean);
}

function offsetText(offsetS) {
  if (Math.abs(offsetS) < NOTABLE_OFFSET_S) return "";
  return `${duration(Math.abs(offsetS))} ${offsetS > 0 ? "ahead of" : "behind"} this computer`;
}

function showBanner(text, tone) {
  byId("banner").hidden = !text;
  byId("banner").className = tone;
  setText(byId("banner"), text);
}

export function showHeader(status) {
  document.body.classList.remove("offline");
  document.title = `${status.fleet} · Fleet console`;
  showBanner(status.notes.join(" "), "warn");
  setText(byId("fleet-name"), status.fleet);
  setText(byId("clock"), `${dateAndClock(status.now)} UTC`);
  setText(byId("clock-offset"), offsetText(status.clockOffsetS));
  show(byId("summary"), marksOf(status).map((made) => element("li", "", made)));
}

function whyOffline(error) {
  if (error instanceof Silence) return error.message;
  if (!error.lacksToken) return `The console has failed: ${error.message}.`;
  return "This page lacks the console's token. Open the whole address that fsw console printed when it last started.";
}

/** The status is the last that came, or null if none has. */
export function showOffline(error, status, silentS) {
  const age = status ? ` All that is shown is stale: it is from ${dateAndClock(status.now)} UTC.` : "";
  document.body.classList.add("offline");
  document.title = "Stale · Fleet console";
  showBanner(whyOffline(error) + age, "bad");
  show(byId("summary"), status ? [element("li", "", mark("bad", `Stale for ${duration(silentS)}`))] : []);
}
