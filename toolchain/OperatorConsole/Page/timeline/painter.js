// Draws one frame. Only the rows and the spans that are in view are touched, so a frame's cost hardly grows with the
// fleet or the plan.
import { date } from "../format.js";
import { between } from "./spans.js";
import { ticksOf } from "./ticks.js";
import { AXIS_HEIGHT, NAMES_WIDTH, ROW_HEIGHT } from "./view.js";

const COLOURS = [
  ...["panel", "page", "band", "line", "grid", "text", "muted", "accent", "on-accent", "bad", "warn"],
  ...["planned", "acquiring", "added", "added-edge", "flown", "outage"],
];
const FONT = "12px system-ui, sans-serif";
const BOLD_FONT = `600 ${FONT}`;
const ITALIC_FONT = `italic ${FONT}`;

// Within a row: the planned bar, and under it the thin one of what was flown.
const BAR_TOP = 3;
const BAR_HEIGHT = 16;
const FLOWN_TOP = 20;
const FLOWN_HEIGHT = 5;

const PADDING = 4;
const NAME_LEFT = 10;
const TERMINAL_WIDTH = 26;
const STALE_WIDTH = 34;
const MIN_LABEL_WIDTH = 34;
const MIN_PARTED_WIDTH = 4;
const HATCH_SIZE = 8;
const OVERVIEW = { top: 5, height: 10 };
const NOW_TAG = { width: 34, height: 15 };
const TICK_TEXT_Y = AXIS_HEIGHT - 10;
const TICK_TEXT_HALF_WIDTH = 26;

export class Painter {
  #context;
  #view;
  #colours = {};
  #hatch = null;
  #style = null;
  #widths = new Map();

  constructor(canvas, view) {
    this.#context = canvas.getContext("2d", { alpha: false });
    this.#view = view;
  }

  readColours() {
    const style = getComputedStyle(document.documentElement);
    for (const name of COLOURS) this.#colours[name] = style.getPropertyValue(`--${name}`);

    const tile = new OffscreenCanvas(HATCH_SIZE, HATCH_SIZE);
    const pen = tile.getContext("2d");
    pen.fillStyle = this.#colours.outage;
    for (let x = 0; x < HATCH_SIZE; x++) pen.fillRect(x, HATCH_SIZE - 1 - x, 1, 1);
    this.#hatch = this.#context.createPattern(tile, "repeat");
  }

  paint({ rows, plan, nowS, selection, notice }) {
    const view = this.#view;
    const context = this.#context;
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.#style = null;
    context.textBaseline = "middle";
    context.font = FONT;
    this.#fill("panel", 0, 0, view.width, view.height);

    const first = Math.max(0, view.rowIndexAt(AXIS_HEIGHT));
    const inView = rows.slice(first, view.rowIndexAt(view.height) + 1);
    const placed = inView.map((row, at) => [row, Math.round(view.topOf(first + at))]);
    const ticks = ticksOf(view);
    for (const [row, top] of placed) if (row.isBanded) this.#fill("band", 0, top, view.width, ROW_HEIGHT);
    if (plan) this.#shadeOutside(plan);
    for (const tick of ticks) this.#fill(tick.isMidnight ? "line" : "grid", tick.x, 0, 1, view.height);
    for (const [row, top] of placed) this.#paintRow(row, top);
    for (const [row, top] of placed) if (row === selection?.row) this.#paintSelection(selection.span, top);
    this.#paintNames(placed, selection?.row);
    this.#paintAxis(ticks);
    this.#paintOverview(rows);
    if (nowS !== null && view.shows(nowS)) this.#paintNow(nowS);
    if (notice) this.#write(notice, "muted", (NAMES_WIDTH + view.width) / 2, view.height / 2, "center");
  }

  /** Setting a style costs more than filling a bar with it. */
  #use(style) {
    if (style !== this.#style) this.#context.fillStyle = style;
    this.#style = style;
  }

  #fill(colour, x, y, width, height) {
    this.#use(this.#colours[colour]);
    this.#context.fillRect(x, y, width, height);
  }

  #outline(colour, x, y, width, height, thickness, dashes = []) {
    const context = this.#context;
    context.strokeStyle = this.#colours[colour];
    context.lineWidth = thickness;
    context.setLineDash(dashes);
    context.strokeRect(x + thickness / 2, y + thickness / 2, width - thickness, height - thickness);
  }

  #write(text, colour, x, y, align = "left") {
    this.#use(this.#colours[colour]);
    this.#context.textAlign = align;
    this.#context.fillText(text, x, y);
  }

  #widthOf(text, font) {
    const key = font + text;
    if (!this.#widths.has(key)) this.#widths.set(key, this.#context.measureText(text).width);
    return this.#widths.get(key);
  }

  /** The text in the font that is set, cut short if it must be. */
  #fit(text, width, font = FONT) {
    if (this.#widthOf(text, font) <= width) return text;
    const letters = [...text];
    while (letters.length > 1 && this.#widthOf(`${letters.join("")}…`, font) > width) letters.pop();
    return `${letters.join("")}…`;
  }

  /** A span's left edge and width, in whole pixels and within the canvas. Nothing is thinner than a pixel. */
  #place(startS, endS) {
    const view = this.#view;
    const left = Math.round(Math.max(NAMES_WIDTH - PADDING, view.xOf(startS)));
    const right = Math.round(Math.min(view.width + PADDING, view.xOf(endS)));
    return [left, Math.max(1, right - left)];
  }

  /** A pixel is left free, so that links that touch can be told apart. */
  #placeBar(link) {
    const [left, width] = this.#place(link.start, link.end);
    return [left, width > MIN_PARTED_WIDTH ? width - 1 : width];
  }

  #shadeOutside(plan) {
    const view = this.#view;
    for (const [startS, endS] of [[view.startS, plan.start], [plan.end, view.endS]]) {
      if (startS >= endS) continue;
      const [left, width] = this.#place(startS, endS);
      this.#fill("page", left, 0, width, view.height);
    }
  }

  #paintRow(row, top) {
    const { startS, endS } = this.#view;
    for (const outage of row.outages) if (outage.start < endS && outage.end > startS) this.#paintOutage(outage, top);
    for (const cut of between(row.cuts, startS, endS)) this.#paintCut(cut, top + BAR_TOP);
    for (const link of between(row.links, startS, endS)) this.#paintLink(link, top + BAR_TOP);
    for (const span of between(row.missed, startS, endS)) {
      const [left, width] = this.#place(span.start, span.end);
      this.#outline("bad", left, top + FLOWN_TOP, width, FLOWN_HEIGHT, 1);
    }
    for (const span of between(row.unheard, startS, endS)) this.#paintUnheard(span, top + FLOWN_TOP);
    for (const lock of between(row.flown, startS, endS)) {
      const [left, width] = this.#place(lock.start, lock.end);
      this.#fill("flown", left, top + FLOWN_TOP, width, FLOWN_HEIGHT);
    }
  }

  #paintOutage(outage, top) {
    const [left, width] = this.#place(outage.start, outage.end);
    this.#paintHatch(left, top, width, ROW_HEIGHT);
  }

  #paintHatch(left, top, width, height) {
    this.#use(this.#hatch);
    this.#context.fillRect(left, top, width, height);
    this.#fill("outage", left, top, 1, height);
    this.#fill("outage", left + width - 1, top, 1, height);
  }

  #paintCut(cut, top) {
    const [left, width] = this.#placeBar(cut);
    this.#fill("panel", left, top, width, BAR_HEIGHT);
    this.#outline("bad", left, top, width, BAR_HEIGHT, 1, [3, 2]);
    const labelWidth = this.#paintLabel(cut, "✕ ", "bad", left, width, top);
    this.#fill("bad", left + labelWidth, top + BAR_HEIGHT / 2, width - labelWidth, 1);
  }

  #paintLink(link, top) {
    const isAdded = link.kind === "added";
    const [left, width] = this.#placeBar(link);
    const acquiringWidth = Math.min(width, Math.max(0, Math.floor(this.#view.xOf(link.dataStart) - left)));
    if (acquiringWidth > 0) this.#fill("acquiring", left, top, acquiringWidth, BAR_HEIGHT);
    this.#fill(isAdded ? "added" : "planned", left + acquiringWidth, top, width - acquiringWidth, BAR_HEIGHT);
    if (isAdded) this.#outline("added-edge", left, top, Math.max(2, width), BAR_HEIGHT, 1.5);
    this.#paintLabel(link, isAdded ? "+ " : "", "text", left, width, top);
  }

  /** Gives the width that the label has taken. A label that would be cut short would only be clutter. */
  #paintLabel(link, sign, colour, left, width, top) {
    if (width < MIN_LABEL_WIDTH) return 0;
    const textLeft = Math.max(left, NAMES_WIDTH) + PADDING;
    const taken = (text) => textLeft - left + this.#widthOf(text, FONT) + PADDING / 2;
    const choices = [`${sign}${link.sends ? "→" : "←"} ${link.partner}`, link.partner];
    const text = choices.find((choice) => taken(choice) <= width);
    if (text === undefined) return 0;
    this.#write(text, colour, textLeft, top + BAR_HEIGHT / 2 + 1);
    return taken(text);
  }

  #paintUnheard(span, top) {
    const context = this.#context;
    const [left, width] = this.#place(span.start, span.end);
    context.strokeStyle = this.#colours.muted;
    context.lineWidth = 1;
    context.setLineDash([2, 3]);
    context.beginPath();
    context.moveTo(left, top + FLOWN_HEIGHT / 2);
    context.lineTo(left + width, top + FLOWN_HEIGHT / 2);
    context.stroke();
  }

  #paintSelection(span, top) {
    if (span.end < this.#view.startS || span.start > this.#view.endS) return;
    const [left, width] = this.#place(span.start, span.end);
    this.#outline("text", left - 2, top, width + 3, ROW_HEIGHT - 1, 2);
  }

  #paintNames(placed, selectedRow) {
    this.#fill("panel", 0, 0, NAMES_WIDTH, this.#view.height);
    placed.forEach(([row, top], at) => {
      const middle = top + ROW_HEIGHT / 2;
      if (row.isBanded) this.#fill("band", 0, top, NAMES_WIDTH, ROW_HEIGHT);
      if (row === selectedRow) this.#fill("accent", 0, top, 3, ROW_HEIGHT);
      this.#context.font = FONT;
      this.#write(`T${row.terminal}`, "muted", NAMES_WIDTH - TERMINAL_WIDTH, middle);

      // A node is named once, on the first of its rows whose middle is in view.
      const [above, aboveTop] = placed[at - 1] ?? [];
      if (above?.id !== row.id || aboveTop + ROW_HEIGHT / 2 < AXIS_HEIGHT) this.#paintName(row, middle);
    });
    this.#context.font = FONT;
    this.#fill("line", NAMES_WIDTH - 1, 0, 1, this.#view.height);
  }

  #paintName(row, middle) {
    const right = NAMES_WIDTH - TERMINAL_WIDTH - PADDING;
    if (row.isStale) this.#write("stale", "bad", right, middle, "right");
    const font = row.isStale ? ITALIC_FONT : BOLD_FONT;
    this.#context.font = font;
    const name = this.#fit(row.name, right - NAME_LEFT - (row.isStale ? STALE_WIDTH : 0), font);
    this.#write(name, row.isStale ? "muted" : "text", NAME_LEFT, middle);
  }

  #paintAxis(ticks) {
    const view = this.#view;
    this.#fill("panel", 0, 0, view.width, AXIS_HEIGHT);
    this.#fill("line", 0, AXIS_HEIGHT - 1, view.width, 1);
    this.#write(`${date(view.startS)} UTC`, "muted", NAME_LEFT, TICK_TEXT_Y);
    for (const { x, text, isMidnight } of ticks) {
      this.#fill("line", x, AXIS_HEIGHT - PADDING, 1, PADDING);
      if (x > view.width - TICK_TEXT_HALF_WIDTH) continue;
      this.#context.font = isMidnight ? BOLD_FONT : FONT;
      this.#write(text, isMidnight ? "text" : "muted", x, TICK_TEXT_Y, "center");
    }
    this.#context.font = FONT;
  }

  /** Above the axis, the outages of all rows, since most of a large fleet's are out of view. */
  #paintOverview(rows) {
    const { startS, endS } = this.#view;
    const outages = rows.flatMap((row) => row.outages).filter((outage) => outage.start < endS && outage.end > startS);
    for (const outage of new Set(outages)) {
      const [left, width] = this.#place(Math.max(outage.start, startS), outage.end);
      this.#paintHatch(left, OVERVIEW.top, width, OVERVIEW.height);
    }
  }

  #paintNow(nowS) {
    const x = Math.round(this.#view.xOf(nowS));
    const { width, height } = NOW_TAG;
    this.#fill("accent", x - 1, AXIS_HEIGHT - PADDING, 2, this.#view.height);
    this.#fill("accent", x - width / 2, 2, width, height);
    this.#write("now", "on-accent", x, 2 + height / 2, "center");
  }
}
