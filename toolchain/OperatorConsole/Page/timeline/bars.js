// Draws what is in view of one terminal's row: the planned bars, and under them the thin ones of what was flown.
import { between, overlapping } from "./spans.js";
import { NAMES_WIDTH, ROW_HEIGHT } from "./view.js";

const BAR_TOP = 3;
const BAR_HEIGHT = 16;
const FLOWN_TOP = 20;
const FLOWN_HEIGHT = 5;

const PADDING = 4;
const MIN_LABEL_WIDTH = 24;
const MIN_SHORTENED_WIDTH = 70;
const ADDED_EDGE = 1.5;
const CUT_DASHES = [3, 2];

// A link that is no wider than this is only a stripe, with no part of it marked.
const THIN_WIDTH = 4;

/** Spans that touch on the canvas are filled as one, which saves most of the work when a week is in view. */
function fillRuns(pen, view, spans, colour, top, height) {
  let [runLeft, runRight] = [0, 0];
  for (const span of spans) {
    const { left, width } = view.place(span);
    if (left > runRight) {
      pen.fill(colour, runLeft, top, runRight - runLeft, height);
      runLeft = left;
    }
    runRight = left + width;
  }
  pen.fill(colour, runLeft, top, runRight - runLeft, height);
}

/** A pixel is left free, so that links that touch can be told apart. */
function placeBar(view, link) {
  const { left, width } = view.place(link);
  return { left, width: width > THIN_WIDTH ? width - 1 : width };
}

/** Gives the width that the label has taken. On a short bar, a shortened name would only be clutter. */
function paintLabel(pen, link, sign, colour, { left, width }, top) {
  if (width < MIN_LABEL_WIDTH) return 0;
  const textLeft = Math.max(left, NAMES_WIDTH) + PADDING;
  const taken = (text) => textLeft - left + pen.widthOf(text) + PADDING / 2;
  const choices = [`${sign}${link.sends ? "→" : "←"} ${link.partner}`, link.partner];
  const room = width - taken("");
  if (room >= MIN_SHORTENED_WIDTH && pen.widthOf(link.partner) > room) choices.push(pen.shorten(link.partner, room));
  const text = choices.find((choice) => taken(choice) <= width);
  if (text === undefined) return 0;
  pen.write(text, colour, textLeft, top + BAR_HEIGHT / 2 + 1);
  return taken(text);
}

function paintCut(pen, view, cut, top) {
  const bar = placeBar(view, cut);
  pen.fill("panel", bar.left, top, bar.width, BAR_HEIGHT);
  pen.outline("bad", bar.left, top, bar.width, BAR_HEIGHT, 1, CUT_DASHES);
  const labelWidth = paintLabel(pen, cut, "✕ ", "bad", bar, top);
  pen.fill("bad", bar.left + labelWidth, top + BAR_HEIGHT / 2, bar.width - labelWidth, 1);
}

function paintLink(pen, view, link, top) {
  const isAdded = link.kind === "added";
  const bar = placeBar(view, link);
  const { left, width } = bar;
  const acquiringWidth = Math.min(width, Math.max(0, Math.floor(view.xOf(link.dataStart) - left)));
  if (acquiringWidth > 0) pen.fill("acquiring", left, top, acquiringWidth, BAR_HEIGHT);
  pen.fill(isAdded ? "added" : "planned", left + acquiringWidth, top, width - acquiringWidth, BAR_HEIGHT);
  if (isAdded) pen.outline("added-edge", left, top, width, BAR_HEIGHT, ADDED_EDGE);
  paintLabel(pen, link, isAdded ? "+ " : "", "text", bar, top);
}

export function paintBars(pen, view, row, top) {
  const inView = (spans) => between(spans, view.startS, view.endS);
  for (const outage of overlapping(row.outages, view.startS, view.endS)) {
    const { left, width } = view.place(outage);
    pen.hatch(left, top, width, ROW_HEIGHT);
  }

  const thinS = THIN_WIDTH / view.pixelsPerS;
  const isStripe = (link) => link.end - link.start <= thinS && link.kind !== "added";
  const links = inView(row.links);
  fillRuns(pen, view, links.filter(isStripe), "planned", top + BAR_TOP, BAR_HEIGHT);
  for (const cut of inView(row.cuts)) paintCut(pen, view, cut, top + BAR_TOP);
  for (const link of links) if (!isStripe(link)) paintLink(pen, view, link, top + BAR_TOP);

  for (const span of inView(row.unheard)) {
    const { left, width } = view.place(span);
    pen.dots("muted", left, top + FLOWN_TOP + FLOWN_HEIGHT / 2, width);
  }
  fillRuns(pen, view, inView(row.flown), "flown", top + FLOWN_TOP, FLOWN_HEIGHT);
  for (const span of inView(row.missed)) {
    const { left, width } = view.place(span);
    pen.outline("bad", left, top + FLOWN_TOP, width, FLOWN_HEIGHT, 1);
  }
}
