// One row for each terminal: its links, its locks and its outages, brought up to the latest status.
import { between } from "./spans.js";

// A lock may come this much later than planned without being worth a mark.
const MIN_MISSED_S = 30;

export const keyOf = ({ id, terminal }) => `${id}/${terminal}`;

export function rowsOf(links, flown) {
  const locks = new Map(flown.rows.map((row) => [keyOf(row), row.locks]));
  const outages = Map.groupBy(flown.outages, (outage) => outage.id);
  return links.rows.map((row) => ({
    ...row,
    flown: locks.get(keyOf(row)) ?? [],
    outages: (outages.get(row.id) ?? []).filter(({ terminal }) => terminal === null || terminal === row.terminal),
    missed: [],
    unheard: [],
  }));
}

/** The times before a node's last report in which a link should have had lock, and none was seen. */
function missedOf(row, heardS) {
  const missed = [];
  const note = (start, end) => end - start >= MIN_MISSED_S && missed.push({ start, end });
  for (const link of between(row.links, -Infinity, heardS)) {
    const endS = Math.min(link.end, heardS);
    let fromS = link.dataStart;
    for (const lock of between(row.flown, fromS, endS)) {
      note(fromS, lock.start);
      fromS = lock.end;
    }
    note(fromS, endS);
  }
  return missed;
}

export function isTroubled(row) {
  const hasMarks = [row.cuts, row.outages, row.missed].some((spans) => spans.length > 0);
  return row.isStale || hasMarks || row.links.some((link) => link.kind === "added");
}

/** A lock that is still open is drawn as far as its node's last report, and never further. */
export function bringUpToDate(rows, status, nowS, isOffline) {
  const nodes = new Map(status.nodes.map((node) => [node.id, node]));
  for (const row of rows) {
    const node = nodes.get(row.id);
    const heardS = node?.heardAt ?? null;
    const lock = row.flown.at(-1);
    if (lock?.isOpen && heardS !== null) lock.end = Math.max(lock.end, heardS);
    row.missed = heardS === null ? [] : missedOf(row, heardS);

    // Light time leaves even a live node unheard for a while.
    row.isStale = node !== undefined && (node.isStale || isOffline);
    const silentFromS = heardS ?? lock?.end ?? status.plan?.start ?? nowS;
    const isSilent = node === undefined || row.isStale || node.lightTimeS > 0;
    row.unheard = isSilent && silentFromS < nowS ? [{ start: silentFromS, end: nowS }] : [];
  }
}

/** Infinite if there is no link. */
export function medianLinkS(rows) {
  const lengthsS = rows.flatMap((row) => row.links.map((link) => link.end - link.start)).sort((a, b) => a - b);
  return lengthsS[lengthsS.length >> 1] ?? Infinity;
}

/** Every other node is shaded, so that a node's terminals read as one. */
export function band(rows) {
  rows.forEach((row, at) => {
    const above = rows[at - 1];
    row.isBanded = above !== undefined && above.isBanded === (above.id === row.id);
  });
}
