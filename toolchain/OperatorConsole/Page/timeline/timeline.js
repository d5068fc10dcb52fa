// The timeline's state, and all that can be done to it.
import { byId, setText } from "../dom.js";
import { count, HOUR_S, period } from "../format.js";
import { describe } from "./describe.js";
import { paintFrame } from "./frame.js";
import { listen } from "./input.js";
import { Pen } from "./pen.js";
import { band, bringUpToDate, isTroubled, keyOf, medianLinkS, rowsOf } from "./rows.js";
import { pick } from "./spans.js";
import { hideTooltip, showTooltip } from "./tooltip.js";
import { AXIS_HEIGHT, ROW_HEIGHT, View } from "./view.js";

const HIT_SLACK_PIXELS = 3;

// A plan that is under way is first shown about now, and as wide as so many usual links, so that names fit on them.
const LINKS_IN_FIRST_SPAN = 12;
const MIN_FIRST_SPAN_S = HOUR_S;

// A step that is far shorter than any link.
const NUDGE_S = 0.001;

export class Timeline {
  view = new View();

  /** A row, one of its links or gaps, and a time in that. Null if nothing is selected. */
  selection = null;
  isFollowing = false;

  #canvas = byId("timeline");
  #scroller = byId("scroller");
  #pen = new Pen(this.#canvas);
  #explain;
  #allRows = [];
  #rows = [];
  #matches = () => true;
  #plan = null;
  #status = null;
  #nowS = null;
  #hasShownPlan = false;
  #isFrameDue = false;

  constructor(explain) {
    this.#explain = explain;
    listen(this, this.#canvas);
    new ResizeObserver(() => this.#paint()).observe(this.#scroller);
    this.#scroller.addEventListener("scroll", () => this.#redraw());
  }

  readColours() {
    this.#pen.readColours();
    this.#redraw();
  }

  /** A status must follow, for the rows to be drawn. */
  load(links, flown) {
    const selected = this.selection;
    this.#plan = links.plan;
    this.#allRows = rowsOf(links, flown);
    const sameRow = selected && this.#allRows.find((row) => keyOf(row) === keyOf(selected.row));
    this.selection = sameRow ? this.#find(sameRow, selected.timeS) : null;
  }

  update(status) {
    this.#status = status;
    this.#setNow(status.now, false);
    if (!this.#hasShownPlan) this.#showAtFirst();
  }

  goOffline(nowS) {
    this.#setNow(nowS, true);
  }

  filter(matches = this.#matches) {
    const isAnyShown = !byId("troubled").checked;
    this.#matches = matches;
    this.#rows = this.#allRows.filter((row) => matches(row) && (isAnyShown || isTroubled(row)));
    band(this.#rows);
    const [shown, all] = [this.#rows.length, this.#allRows.length];
    setText(byId("row-count"), shown < all ? `${shown} of ${all}` : count(all, "terminal"));
    byId("rows-height").style.height = `max(100%, ${AXIS_HEIGHT + this.#rows.length * ROW_HEIGHT}px)`;
    this.#redraw();
  }

  /** Without an anchor it closes in on the selection, or else on now, if either is in view. */
  zoom(factor, anchorS) {
    const view = this.view;
    if (anchorS !== undefined) this.follow(false);
    const inView = [this.selection?.timeS, this.#nowS].find((timeS) => view.shows(timeS));
    view.zoomTo(view.spanS * factor, anchorS ?? inView ?? view.startS + view.spanS / 2);
    this.follow(this.isFollowing);
  }

  pan(seconds) {
    this.view.moveTo(this.view.startS + seconds);
    this.follow(false);
  }

  showPlan() {
    if (this.#plan) this.view.fit(this.#plan.start, this.#plan.end);
    this.follow(false);
  }

  follow(isFollowing) {
    if (isFollowing !== this.isFollowing) byId("follow").ariaPressed = String(isFollowing);
    this.isFollowing = isFollowing;
    if (isFollowing && this.#nowS !== null) this.view.follow(this.#nowS);
    this.#redraw();
  }

  /** What is at a point of the canvas, as a selection. */
  at(x, y) {
    const row = this.#rows[this.view.rowIndexAt(y)];
    return row ? this.#find(row, this.view.timeAt(x), HIT_SLACK_PIXELS / this.view.pixelsPerS) : null;
  }

  hover(target, x, y) {
    if (target) showTooltip(describe(target, this.#nowS), x, y);
    else hideTooltip();
  }

  select(selection) {
    this.selection = selection;
    setText(byId("spoken"), selection ? describe(selection, this.#nowS).join(". ") : "");
    this.#redraw();
  }

  explain() {
    if (this.selection) this.#explain(this.selection, describe(this.selection, this.#nowS));
  }

  stepRow(rows) {
    if (this.#rows.length === 0 || this.#plan === null) return;
    const view = this.view;
    const from = this.#rows.indexOf(this.selection?.row);
    const wanted = from < 0 ? view.rowIndexAt(AXIS_HEIGHT + ROW_HEIGHT / 2) : from + rows;
    const row = this.#rows[Math.min(this.#rows.length - 1, Math.max(0, wanted))];
    const timeS = this.selection?.timeS ?? (view.shows(this.#nowS) ? this.#nowS : view.startS + view.spanS / 2);
    this.#reveal(this.#find(row, Math.min(this.#plan.end - NUDGE_S, Math.max(this.#plan.start, timeS))));
  }

  stepSpan(direction) {
    if (!this.#rows.includes(this.selection?.row)) return this.stepRow(0);
    const { row, span } = this.selection;
    const next = this.#find(row, direction > 0 ? span.end : span.start - NUDGE_S);
    if (next) this.#reveal({ ...next, timeS: (next.span.start + next.span.end) / 2 });
  }

  #find(row, timeS, slackS = 0) {
    const span = this.#plan && pick(row, timeS, this.#plan, slackS);
    return span ? { row, span, timeS: Math.min(span.end - NUDGE_S, Math.max(span.start, timeS)) } : null;
  }

  /** Selects by the keys: scrolls to the selection, and shows the tooltip that a pointer would. */
  #reveal(selection) {
    const view = this.view;
    const index = this.#rows.indexOf(selection.row);
    const leastScroll = AXIS_HEIGHT + (index + 1) * ROW_HEIGHT - view.height;
    this.#scroller.scrollTop = Math.min(index * ROW_HEIGHT, Math.max(leastScroll, this.#scroller.scrollTop));
    view.scrollTop = this.#scroller.scrollTop;
    if (!view.shows(selection.timeS)) this.pan(selection.timeS - view.startS - view.spanS / 2);
    this.select(selection);
    const { left, top } = this.#canvas.getBoundingClientRect();
    this.hover(selection, left + view.xOf(selection.timeS), top + view.topOf(index) + ROW_HEIGHT / 2);
  }

  #showAtFirst() {
    const plan = this.#plan;
    this.#hasShownPlan = plan !== null;
    if (plan === null) return this.view.follow(this.#nowS);
    this.showPlan();
    const isUnderWay = plan.start <= this.#nowS && this.#nowS < plan.end;
    const spanS = Math.max(MIN_FIRST_SPAN_S, LINKS_IN_FIRST_SPAN * medianLinkS(this.#allRows));
    if (!isUnderWay || plan.end - plan.start <= spanS) return;
    this.view.zoomTo(spanS, this.#nowS);
    this.follow(true);
  }

  #setNow(nowS, isOffline) {
    this.#nowS = nowS;
    bringUpToDate(this.#allRows, this.#status, nowS, isOffline);
    this.filter();
    this.follow(this.isFollowing);
  }

  /** However many events come in one frame, it is drawn once. */
  #redraw() {
    if (this.#isFrameDue) return;
    this.#isFrameDue = true;
    requestAnimationFrame(() => {
      this.#isFrameDue = false;
      this.#paint();
    });
  }

  #paint() {
    const view = this.view;
    this.#fitCanvas();
    view.scrollTop = this.#scroller.scrollTop;
    const scene = { rows: this.#rows, plan: this.#plan, nowS: this.#nowS, selection: this.selection };
    paintFrame(this.#pen, view, { ...scene, notice: this.#notice() });
    this.#canvas.ariaLabel = `Timeline of planned and flown links, ${period(view.startS, view.endS)}`;
  }

  #notice() {
    if (this.#rows.length === 0 && this.#allRows.length > 0) return "No terminal passes the filter.";
    return this.#status && !this.#plan ? "No plan is known. Send one with fsw uplink --fleet." : null;
  }

  #fitCanvas() {
    const { clientWidth, clientHeight } = this.#scroller;
    const [width, height] = [clientWidth, clientHeight].map((length) => Math.round(length * devicePixelRatio));
    Object.assign(this.view, { width: clientWidth, height: clientHeight });

    // Setting a canvas's size clears it and allocates it again, even if the size is the same.
    if (this.#canvas.width === width && this.#canvas.height === height) return;
    Object.assign(this.#canvas, { width, height });
    Object.assign(this.#canvas.style, { width: `${clientWidth}px`, height: `${clientHeight}px` });
  }
}
