// Round times for the axis.
import { clock, day, DAY_S, HOUR_S, MINUTE_S, minutes } from "../format.js";

const MIN_SPACING = 76;
const STEPS_S = [
  ...[5, 10, 15, 30],
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE_S),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR_S),
  ...[1, 2, 7, 28].map((count) => count * DAY_S),
];

export function ticksOf(view) {
  const stepS = STEPS_S.find((step) => step * view.pixelsPerS >= MIN_SPACING) ?? STEPS_S.at(-1);
  const timeText = stepS < MINUTE_S ? clock : minutes;
  const ticks = [];
  for (let timeS = Math.ceil(view.startS / stepS) * stepS; timeS <= view.endS; timeS += stepS) {
    const isMidnight = timeS % DAY_S === 0;
    ticks.push({ x: Math.round(view.xOf(timeS)), isMidnight, text: isMidnight ? day(timeS) : timeText(timeS) });
  }
  return ticks;
}
