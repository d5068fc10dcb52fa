// Finds what a terminal's row holds at a time. Each of a row's lists but its outages is in order, with no overlap.

/** The index of the first span that ends after a time, or the list's length. */
export function firstEndingAfter(spans, timeS) {
  let low = 0;
  let high = spans.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (spans[middle].end > timeS) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function between(spans, startS, endS) {
  const first = firstEndingAfter(spans, startS);
  let last = first;
  while (last < spans.length && spans[last].start < endS) last++;
  return spans.slice(first, last);
}

/** The same, for spans in any order. */
export const overlapping = (spans, startS, endS) => spans.filter((span) => span.start < endS && span.end > startS);

export function spanAt(spans, timeS) {
  const span = spans[firstEndingAfter(spans, timeS)];
  return span?.start <= timeS ? span : null;
}

/**
 * The link, the cut link or the gap at a time. The slack lets a link that is thinner than the pointer be hit.
 * A gap ends where the plan does, so there is none outside it.
 */
export function pick(row, timeS, plan, slackS = 0) {
  const exact = spanAt(row.links, timeS) ?? spanAt(row.cuts, timeS);
  if (exact) return exact;

  const lists = [row.links, row.cuts];
  const near = lists.flatMap((spans) => between(spans, timeS - slackS, timeS + slackS));
  const thin = near.find((span) => span.end - span.start < 2 * slackS);
  if (thin) return thin;
  if (timeS < plan.start || timeS >= plan.end) return null;

  const gap = { kind: "gap", start: plan.start, end: plan.end };
  for (const spans of lists) {
    const next = firstEndingAfter(spans, timeS);
    gap.start = Math.max(gap.start, spans[next - 1]?.end ?? -Infinity);
    gap.end = Math.min(gap.end, spans[next]?.start ?? Infinity);
  }
  return gap;
}
