// A link or a gap in words, for the tooltip, the explanation and a screen reader.
import { clockNear, duration, period } from "../format.js";
import { between, spanAt } from "./spans.js";

const KIND_NOTES = { added: "Added by a repair", cut: "Cut by a repair" };

function titleOf(row, span) {
  const own = `${row.name} T${row.terminal}`;
  if (span.kind === "gap") return `${own} has no link`;
  const other = `${span.partner} T${span.partnerTerminal}`;
  return span.sends ? `${own} → ${other}` : `${other} → ${own}`;
}

function flownLine(row, span, nowS) {
  const locks = between(row.flown, span.start, span.end).filter((lock) => lock.partner === span.partner);
  const lockedS = locks.reduce((sum, lock) => sum + Math.min(lock.end, span.end) - Math.max(lock.start, span.start), 0);
  const last = locks.at(-1);
  if (last?.isOpen && !row.isStale && nowS < span.end) return `Locked since ${clockNear(last.start, span.start)}`;
  if (last) return `Flown for ${duration(lockedS)}, from ${clockNear(locks[0].start, span.start)}`;
  if (span.kind === "cut" || nowS <= span.dataStart) return null;
  const wasUnheard = between(row.unheard, span.dataStart, span.end).length > 0;
  return wasUnheard ? "No lock was seen, but the node was not heard all the time" : "No lock was seen";
}

function linkLines(row, span, nowS) {
  const carries = span.kind !== "cut" && span.dataStart < span.end;
  const rate = `${Number(span.rateMbps.toPrecision(4))} Mbit/s`;
  const data = carries && `Data from ${clockNear(span.dataStart, span.start)}, at ${rate}`;
  return [KIND_NOTES[span.kind], data, flownLine(row, span, nowS)];
}

/** The first line is the title. */
export function describe({ row, span, timeS }, nowS) {
  const outages = row.outages.filter((outage) => outage.start <= timeS && timeS < outage.end);
  const lock = spanAt(row.flown, timeS);
  const cut = span.kind === "added" && spanAt(row.cuts, timeS);
  return [
    titleOf(row, span),
    `${period(span.start, span.end)} (${duration(span.end - span.start)})`,
    ...(span.kind === "gap" ? [lock && `Locked on ${lock.partner}`] : linkLines(row, span, nowS)),
    cut && `In place of a link with ${cut.partner}`,
    ...outages.map((outage) => `Outage (${outage.certainty}): ${period(outage.start, outage.end)}`),
  ].filter(Boolean);
}
