// Starts the panels, and keeps them up to date.
import { get, Refusal, Silence, takeToken } from "./api.js";
import { showBursts } from "./bursts.js";
import { CommandDialog } from "./commands.js";
import { byId } from "./dom.js";
import { showHeader, showOffline } from "./header.js";
import { Log } from "./log.js";
import { nodeFilter, showNodes } from "./nodes.js";
import { startTheme } from "./theme.js";
import { Timeline } from "./timeline/timeline.js";
import { Why } from "./why.js";

const POLL_MS = 1000;

takeToken();

// A restarted console has a new token. Its address differs only in the fragment, so the page is not loaded again.
addEventListener("hashchange", takeToken);

const why = new Why(() => timeline.select(null));
const timeline = new Timeline((selection, lines) => why.explain(selection, lines));
const log = new Log();
const commands = new CommandDialog(() => timeline.selection);
startTheme(() => timeline.readColours());

let status = null;
let nodes = [];
let links = null;
let answeredMs = 0;

function applyFilter() {
  const matches = nodeFilter(byId("filter").value);
  timeline.filter(matches);
  if (status) showNodes(nodes, matches);
}

async function refresh() {
  const fresh = await get("status");
  const hasNewLinks = fresh.versions.links !== status?.versions.links;
  const hasNewFlown = fresh.versions.flown !== status?.versions.flown;
  if (hasNewLinks) links = await get("links");
  const flown = hasNewLinks || hasNewFlown ? await get("flown") : null;
  await log.refresh(fresh);

  status = fresh;
  nodes = fresh.nodes;
  answeredMs = Date.now();
  showHeader(status);
  if (flown) timeline.load(links, flown);
  timeline.update(status);
  showNodes(nodes, nodeFilter(byId("filter").value));
  showBursts(status);
  commands.update(status);
  commands.followOutcome(log.commands);
}

/** While the console is silent, no node is live, and each one's last report grows older. */
function age(silentS) {
  const older = (node) => ({ ...node, isStale: true, ageS: node.ageS === null ? null : node.ageS + silentS });
  nodes = status.nodes.map(older);
  showNodes(nodes, nodeFilter(byId("filter").value));
  timeline.goOffline(status.now + silentS);
}

async function poll() {
  try {
    await refresh();
  } catch (error) {
    if (!(error instanceof Silence || error instanceof Refusal)) reportError(error);
    const silentS = (Date.now() - answeredMs) / 1000;
    showOffline(error, status, silentS);
    commands.update(null);
    if (status) age(silentS);
  } finally {
    setTimeout(poll, POLL_MS);
  }
}

byId("filter").addEventListener("input", applyFilter);
poll();
