// Events with what to do about each, and the history of commands. The newest come first.
import { get, save } from "./api.js";
import { byId, element, emptyRow, mark, nameOf, setText, show, words } from "./dom.js";
import { clockNear, date, withShortTimes } from "./format.js";

const COLUMNS = 4;
const TONE_OF_SEVERITY = { info: "muted", low: "muted", medium: "warn", high: "bad" };
export const TONE_OF_OUTCOME = { pending: "muted", completed: "good", refused: "bad", unknown: "warn" };

function rowOf(entry, nowS, badge, ...details) {
  // A node that takes its time from a bench has none when it starts.
  const when = entry.time === 0 ? "–" : clockNear(entry.time, nowS);
  const time = element("td", "muted", when);
  const node = element("td", "tight", nameOf(entry.node));
  return element("tr", "", time, element("td", "tight", badge), node, element("td", "", ...details));
}

function eventRow(event, nowS) {
  const advice = event.advice && element("p", "advice muted", event.advice);
  const severity = mark(TONE_OF_SEVERITY[event.severity], event.severity);
  return rowOf(event, nowS, severity, withShortTimes(event.text, event.time), advice);
}

function commandRow(command, nowS) {
  const cause = command.cause && element("p", "muted", command.cause);
  const outcome = mark(TONE_OF_OUTCOME[command.outcome], command.outcome);
  return rowOf(command, nowS, outcome, element("code", "", ...words(command.text)), cause);
}

export class Log {
  commands = [];

  #page = "events";
  #status = null;
  #shown = null;

  constructor() {
    for (const [page, other] of [["events", "commands"], ["commands", "events"]]) {
      const tab = byId(`${page}-tab`);
      tab.addEventListener("click", () => this.#open(page));
      tab.addEventListener("keydown", (event) => {
        if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
        this.#open(other);
        byId(`${other}-tab`).focus();
      });
    }

    // If the console has gone, the next poll says so.
    byId("severity").addEventListener("change", () => this.#status && this.refresh(this.#status).catch(() => {}));
    byId("export").addEventListener("click", () => save(`${this.#page}.csv`).catch((error) => alert(error.message)));
    this.#open(this.#page);
  }

  async refresh(status) {
    this.#status = status;
    const severity = byId("severity").value;

    // Times are shown without their day only on that day.
    const wanted = `${status.versions.log} ${severity} ${date(status.now)}`;
    if (wanted === this.#shown) return;

    const log = await get(`log?severity=${severity}`);
    const events = log.events.map((event) => eventRow(event, status.now));
    if (log.olderEvents > 0) events.push(emptyRow(COLUMNS, `${log.olderEvents} older events are in the CSV.`));
    const commands = log.commands.map((command) => commandRow(command, status.now));
    if (log.olderCommands > 0) commands.push(emptyRow(COLUMNS, `${log.olderCommands} older commands are in the CSV.`));
    show(byId("events"), events.length > 0 ? events : [emptyRow(COLUMNS, "No event of this severity has come.")]);
    show(byId("commands"), commands.length > 0 ? commands : [emptyRow(COLUMNS, "No command has been sent.")]);
    setText(byId("events-tab"), log.highEvents > 0 ? `Events (${log.highEvents} high)` : "Events");
    this.commands = log.commands;
    this.#shown = wanted;
  }

  #open(wanted) {
    this.#page = wanted;
    for (const page of ["events", "commands"]) {
      byId(`${page}-tab`).ariaSelected = String(page === wanted);
      byId(`${page}-page`).hidden = page !== wanted;
    }
    byId("severity").hidden = wanted !== "events";
  }
}
