// Times, lengths of time and amounts, as text. A time is in Unix seconds, and is always shown in UTC.

export const MINUTE_S = 60;
export const HOUR_S = 3600;
export const DAY_S = 86400;

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const BIT_UNITS = [[1e12, "Tbit"], [1e9, "Gbit"], [1e6, "Mbit"], [1e3, "kbit"]];

const iso = (timeS) => new Date(Math.floor(timeS) * 1000).toISOString();

export const date = (timeS) => iso(timeS).slice(0, 10);
export const clock = (timeS) => iso(timeS).slice(11, 19);
export const minutes = (timeS) => iso(timeS).slice(11, 16);
export const dateAndClock = (timeS) => `${date(timeS)} ${clock(timeS)}`;

export function day(timeS) {
  const time = new Date(timeS * 1000);
  return `${time.getUTCDate()} ${MONTHS[time.getUTCMonth()]}`;
}

/** With its day, unless that is the day of another time. */
export const clockNear = (timeS, otherS) =>
  date(timeS) === date(otherS) ? clock(timeS) : `${day(timeS)} ${clock(timeS)}`;

export const period = (startS, endS) => `${day(startS)} ${clock(startS)} to ${clockNear(endS, startS)} UTC`;

/** A text with each ISO 8601 time in it made short. */
export function withShortTimes(text, nearS) {
  return text.replace(/(?:\d{4}-\d\d-\d\dT)?(\d\d:\d\d:\d\d)Z/g, (whole, clockPart) => {
    const timeS = Date.parse(whole) / 1000;
    return Number.isNaN(timeS) ? clockPart : clockNear(timeS, nearS);
  });
}

export function duration(seconds) {
  const wholeS = Math.round(seconds);
  if (wholeS < 2 * MINUTE_S) return `${wholeS} s`;
  if (wholeS < 2 * HOUR_S) return `${Math.round(wholeS / MINUTE_S)} min`;
  if (wholeS < 2 * DAY_S) return `${Number((wholeS / HOUR_S).toFixed(1))} h`;
  return `${Number((wholeS / DAY_S).toFixed(1))} days`;
}

/** Amounts that are to be compared share the unit of the largest. Null is an amount that is not known. */
export function bits(...amounts) {
  const largest = Math.max(...amounts);
  const [size, unit] = BIT_UNITS.find(([least]) => largest >= least) ?? [1, "bit"];
  const figure = (amount) => (amount === null ? "–" : String(Number((amount / size).toFixed(2))));
  const figures = amounts.map(figure).join(" / ");
  return largest > 0 ? `${figures} ${unit}` : figures;
}

export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
