// The table of nodes: when each was heard, its plan, its terminals and its store.
import { byId, element, emptyRow, mark, nameOf, show } from "./dom.js";
import { bits, duration } from "./format.js";

const COLUMNS = 5;
const TONE_OF_STATE = { tracking: "good", coasting: "warn", reacquiring: "warn", faulted: "bad" };

/** A node matches if its name, number or role holds any of the texts between commas. */
export function nodeFilter(typed) {
  const plain = (text) => text.normalize("NFC").toLowerCase();
  const wanted = plain(typed).split(",").map((text) => text.trim()).filter(Boolean);
  const holds = (node, text) => [node.name, node.id, node.role].some((field) => plain(field).includes(text));
  return (node) => wanted.length === 0 || wanted.some((text) => holds(node, text));
}

function urgency(node) {
  const isFaulted = node.terminals.some((terminal) => terminal.state === "faulted");
  if (node.isStale || node.marks.length > 0 || isFaulted) return 2;
  return node.safeMode || node.isStoreOff || node.terminals.some((terminal) => terminal.inhibited) ? 1 : 0;
}

function heardCell(node) {
  if (!node.isStale) return element("td", "tight", mark("good", "live"));
  const cell = element("td", "tight", mark("bad", node.ageS === null ? "never" : `${duration(node.ageS)} ago`));
  cell.title = node.trouble ?? "";
  return cell;
}

function planCell(node) {
  if (node.ageS === null) return element("td", "muted", "–");
  const id = element("code", "", node.plan ?? "none");
  return element("td", "reported", element("div", "marks", id, ...node.marks.map((text) => mark("bad", text))));
}

function terminalMark(terminal) {
  if (terminal.inhibited) return mark("warn", `T${terminal.index} inhibited`);
  const detail = terminal.fault ?? terminal.partner;
  const text = `T${terminal.index} ${terminal.state}${detail ? ` · ${detail}` : ""}`;
  return mark(TONE_OF_STATE[terminal.state] ?? "muted", text);
}

function terminalsCell(node) {
  if (node.ageS === null) return element("td", "muted", node.trouble ?? "No report has come yet.");
  const safe = node.safeMode && mark("warn", "safe mode");
  return element("td", "reported", element("div", "marks", safe, ...node.terminals.map(terminalMark)));
}

function storeCell({ storedBits, forecastBits, isStoreOff }) {
  if (storedBits === null && forecastBits === null) return element("td", "muted", "–");
  const figures = bits(storedBits, forecastBits);
  const side = mark("warn", storedBits > forecastBits ? "over" : "under");
  return element("td", "reported", element("div", "marks", element("span", "word", figures), isStoreOff && side));
}

function rowOf(node) {
  const name = element("td", "tight", element("b", "", nameOf(node.name, `${node.role} ${node.id}, ${node.name}`)));
  const cells = [name, heardCell(node), planCell(node), terminalsCell(node), storeCell(node)];
  const row = element("tr", node.isStale ? "stale" : "", ...cells);
  row.dataset.node = node.id;
  return row;
}

export function showNodes(all, matches) {
  const nodes = all.filter(matches).sort((a, b) => urgency(b) - urgency(a));
  show(byId("nodes"), nodes.length > 0 ? nodes.map(rowOf) : [emptyRow(COLUMNS, "No node matches the filter.")]);
}
