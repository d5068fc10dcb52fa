// Draws one frame: the rows that are in view, their names, the axis and now.
import { date } from "../format.js";
import { paintBars } from "./bars.js";
import { BOLD_FONT, FONT, ITALIC_FONT } from "./pen.js";
import { overlapping } from "./spans.js";
import { ticksOf } from "./ticks.js";
import { AXIS_HEIGHT, NAMES_WIDTH, ROW_HEIGHT } from "./view.js";

const NAME_LEFT = 10;
const TERMINAL_LEFT = NAMES_WIDTH - 26;
const NAME_RIGHT = TERMINAL_LEFT - 6;
const STALE_WIDTH = 34;
const SELECTION_EDGE = 2;
const TICK = { length: 4, textY: AXIS_HEIGHT - 10, textHalfWidth: 26 };
const OVERVIEW = { top: 5, height: 10 };
const NOW_TAG = { top: 2, width: 34, height: 15 };

function shadeOutside(pen, view, plan) {
  for (const span of [{ start: view.startS, end: plan.start }, { start: plan.end, end: view.endS }]) {
    if (span.start >= span.end) continue;
    const { left, width } = view.place(span);
    pen.fill("page", left, 0, width, view.height);
  }
}

function paintSelection(pen, view, span, top) {
  if (span.end < view.startS || span.start > view.endS) return;
  const { left, width } = view.place(span);
  pen.outline("text", left - SELECTION_EDGE, top, width + 2 * SELECTION_EDGE - 1, ROW_HEIGHT - 1, SELECTION_EDGE);
}

function paintName(pen, row, middle) {
  if (row.isStale) pen.write("stale", "bad", NAME_RIGHT, middle, "right");
  const font = row.isStale ? ITALIC_FONT : BOLD_FONT;
  const name = pen.shorten(row.name, NAME_RIGHT - NAME_LEFT - (row.isStale ? STALE_WIDTH : 0), font);
  pen.write(name, row.isStale ? "muted" : "text", NAME_LEFT, middle, "left", font);
}

function paintNames(pen, view, placed, selectedRow) {
  pen.fill("panel", 0, 0, NAMES_WIDTH, view.height);
  let namedId = null;
  for (const { row, top } of placed) {
    const middle = top + ROW_HEIGHT / 2;
    if (row.isBanded) pen.fill("band", 0, top, NAMES_WIDTH, ROW_HEIGHT);
    if (row === selectedRow) pen.fill("accent", 0, top, SELECTION_EDGE + 1, ROW_HEIGHT);
    pen.write(`T${row.terminal}`, "muted", TERMINAL_LEFT, middle);

    // A node is named once, on the first of its rows that is not under the axis.
    if (row.id !== namedId) paintName(pen, row, middle);
    if (middle >= AXIS_HEIGHT) namedId = row.id;
  }
  pen.fill("line", NAMES_WIDTH - 1, 0, 1, view.height);
}

function paintAxis(pen, view, ticks) {
  pen.fill("panel", 0, 0, view.width, AXIS_HEIGHT);
  pen.fill("line", 0, AXIS_HEIGHT - 1, view.width, 1);

  // A midnight names its own day, and another date beside it would mislead.
  const hasMidnight = ticks.some((tick) => tick.isMidnight);
  pen.write(hasMidnight ? "UTC" : `${date(view.startS)} UTC`, "muted", NAME_LEFT, TICK.textY);
  for (const { x, text, isMidnight } of ticks) {
    pen.fill("line", x, AXIS_HEIGHT - TICK.length, 1, TICK.length);
    if (x > view.width - TICK.textHalfWidth) continue;
    pen.write(text, isMidnight ? "text" : "muted", x, TICK.textY, "center", isMidnight ? BOLD_FONT : FONT);
  }
}

/** Above the axis, the outages of all rows, since most of a large fleet's rows are out of view. */
function paintOverview(pen, view, rows) {
  for (const outage of new Set(rows.flatMap((row) => overlapping(row.outages, view.startS, view.endS)))) {
    const { left, width } = view.place(outage);
    pen.hatch(left, OVERVIEW.top, width, OVERVIEW.height);
  }
}

function paintNow(pen, view, nowS) {
  const x = Math.round(view.xOf(nowS));
  const { top, width, height } = NOW_TAG;
  pen.fill("accent", x - 1, AXIS_HEIGHT - TICK.length, 2, view.height);
  pen.fill("accent", x - width / 2, top, width, height);
  pen.write("now", "on-accent", x, top + height / 2, "center");
}

export function paintFrame(pen, view, { rows, plan, nowS, selection, notice }) {
  const first = Math.max(0, view.rowIndexAt(AXIS_HEIGHT));
  const inView = rows.slice(first, view.rowIndexAt(view.height) + 1);
  const placed = inView.map((row, at) => ({ row, top: Math.round(view.topOf(first + at)) }));
  const ticks = ticksOf(view);

  pen.startFrame();
  pen.fill("panel", 0, 0, view.width, view.height);
  for (const { row, top } of placed) if (row.isBanded) pen.fill("band", 0, top, view.width, ROW_HEIGHT);
  if (plan) shadeOutside(pen, view, plan);
  for (const tick of ticks) pen.fill(tick.isMidnight ? "line" : "grid", tick.x, 0, 1, view.height);
  for (const { row, top } of placed) paintBars(pen, view, row, top);
  for (const { row, top } of placed) if (row === selection?.row) paintSelection(pen, view, selection.span, top);
  paintNames(pen, view, placed, selection?.row);
  paintAxis(pen, view, ticks);
  paintOverview(pen, view, rows);
  if (nowS !== null && view.shows(nowS)) paintNow(pen, view, nowS);
  if (notice) pen.write(notice, "muted", (NAMES_WIDTH + view.width) / 2, view.height / 2, "center");
}
