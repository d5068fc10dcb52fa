// Which times and rows are on the canvas, and where. Lengths are in CSS pixels.
import { DAY_S, MINUTE_S } from "../format.js";

export const NAMES_WIDTH = 168;
export const AXIS_HEIGHT = 36;
export const ROW_HEIGHT = 28;

const OVERHANG = 4;
const MIN_SPAN_S = MINUTE_S;
const WEEK_S = 7 * DAY_S;

// Panning stops at these years, 1970 and 2200, well inside what a date can show.
const FIRST_S = 0;
const LAST_S = 7_258_118_400;

// More of the future than of the past is shown, since that can still be changed.
const NOW_SHARE = 0.3;
const FIT_MARGIN_SHARE = 0.02;

const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

export class View {
  startS = 0;
  spanS = DAY_S;
  maxSpanS = WEEK_S;
  width = 0;
  height = 0;
  scrollTop = 0;

  get endS() {
    return this.startS + this.spanS;
  }

  get pixelsPerS() {
    return Math.max(1, this.width - NAMES_WIDTH) / this.spanS;
  }

  xOf(timeS) {
    return NAMES_WIDTH + (timeS - this.startS) * this.pixelsPerS;
  }

  timeAt(x) {
    return this.startS + (x - NAMES_WIDTH) / this.pixelsPerS;
  }

  /** A span in whole pixels. It is never thinner than one, and its ends are at most just outside the view. */
  place({ start, end }) {
    const left = Math.round(Math.max(NAMES_WIDTH - OVERHANG, this.xOf(start)));
    const right = Math.round(Math.min(this.width + OVERHANG, this.xOf(end)));
    return { left, width: Math.max(1, right - left) };
  }

  topOf(rowIndex) {
    return AXIS_HEIGHT + rowIndex * ROW_HEIGHT - this.scrollTop;
  }

  rowIndexAt(y) {
    return Math.floor((y - AXIS_HEIGHT + this.scrollTop) / ROW_HEIGHT);
  }

  shows(timeS) {
    return timeS >= this.startS && timeS <= this.endS;
  }

  moveTo(startS) {
    this.startS = clamp(startS, FIRST_S, LAST_S);
  }

  /** The anchor stays where it is on the canvas. */
  zoomTo(spanS, anchorS) {
    const share = (anchorS - this.startS) / this.spanS;
    this.spanS = clamp(spanS, MIN_SPAN_S, this.maxSpanS);
    this.moveTo(anchorS - share * this.spanS);
  }

  follow(nowS) {
    this.moveTo(nowS - NOW_SHARE * this.spanS);
  }

  /** A plan of more than a week can be seen whole too. */
  fit(startS, endS) {
    const marginS = FIT_MARGIN_SHARE * (endS - startS);
    this.spanS = Math.max(MIN_SPAN_S, endS - startS + 2 * marginS);
    this.maxSpanS = Math.max(WEEK_S, this.spanS);
    this.moveTo(startS - marginS);
  }
}
