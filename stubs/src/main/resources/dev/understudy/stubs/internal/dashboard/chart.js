// Rate and latency over the last two minutes, from the calls in the journal.

import { fill, h } from './dom.js';
import { duration, number } from './words.js';

const SLOTS = 60;
const SLOT_MILLIS = 2000;
const HEIGHT = 32;

export function drawChart(element, { calls, now, dropped }) {
  const start = (Math.floor(now / SLOT_MILLIS) + 1 - SLOTS) * SLOT_MILLIS;
  const slotOf = (call) => Math.floor((call.at - start) / SLOT_MILLIS);
  const slots = Array.from({ length: SLOTS }, () => []);
  for (const call of calls) slots[slotOf(call)]?.push(call);

  // Before the oldest call of a full journal, nothing is known.
  const unknown = dropped > 0 && calls.length > 0 ? Math.max(0, slotOf(calls.at(-1))) : 0;
  const counts = slots.map((slot) => slot.length);
  const misses = slots.map((slot) => slot.filter((call) => call.outcome === 'missed').length);
  const times = slots.map(sortedTimes);
  const overall = sortedTimes(slots.flat());
  const peak = (Math.max(...counts) * 1000) / SLOT_MILLIS;
  const rate = peak === 0 ? 'no calls for 2 min' : `peak ${number(peak)}/s in 2 min`;
  const latency = overall.length === 0 ? '' :
    `median ${duration(quantile(overall, 0.5))}, p95 ${duration(quantile(overall, 0.95))}`;
  fill(element,
    figure('Rate', rate, unknown, { all: counts, misses }),
    figure('Latency', latency, unknown, {
      slow: times.map((slot) => quantile(slot, 0.95)),
      all: times.map((slot) => quantile(slot, 0.5)),
    }));
}

function sortedTimes(calls) {
  return Float64Array.from(calls.filter((call) => call.finished), (c) => c.durationMicros).sort();
}

const quantile = (sorted, share) => sorted[Math.ceil(sorted.length * share) - 1] ?? 0;

/** Bars for each series, later ones in front. The caption says it in words. */
function figure(title, summary, unknown, series) {
  const top = Math.max(...Object.values(series).flat());
  const bar = (value, slot) => value === 0 ? '' :
    `M${slot} ${HEIGHT}h.75v${-Math.max(1.5, (value / top) * (HEIGHT - 3))}h-.75z`;
  const picture = svg('svg', {
    viewBox: `0 0 ${SLOTS} ${HEIGHT}`, preserveAspectRatio: 'none', 'aria-hidden': true,
  });
  picture.append(svg('rect', { class: 'unknown', width: unknown, height: HEIGHT }));
  for (const [name, values] of Object.entries(series)) {
    picture.append(svg('path', { class: name, d: values.map(bar).join('') }));
  }
  return h('figure', null,
    h('figcaption', null, `${title} `, h('span.muted', null, summary)), picture);
}

function svg(tag, attributes) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}
