// The list of calls, and its filters.

import { send } from './api.js';
import { showCall, updateCall } from './call.js';
import { drawChart } from './chart.js';
import { $, emptyState, fill, h, isPressed, setText, toggle } from './dom.js';
import { forgetJournal, journal, syncJournal } from './journal.js';
import { List } from './list.js';
import { action, confirmed } from './notices.js';
import { go } from './place.js';
import { clock, duration, number, plural, searchFor } from './words.js';

const OUTCOMES = ['stubbed', 'missed', 'forwarded', 'recorded', 'failed'];
const MOST_METHODS = 30;

const list = new List($('#calls'), row, (id, open) => go('traffic', id, open));
const chips = new Map(OUTCOMES.map((outcome) => [outcome, chip(outcome)]));

/** The journal as it is shown, which during a pause is as it was. */
let shown = { ...journal };

export const traffic = {
  list,
  show: showCall,
  update() {
    const before = shown.calls;
    if (!isPressed($('#pause'))) shown = { ...journal };
    if (shown.calls !== before) draw();
    $('#chart').hidden = !journal.on;
    drawChart($('#chart'), shown);
    updateCall();
  },
};

function chip(outcome) {
  const onclick = ({ currentTarget }) => {
    toggle(currentTarget);
    refilter();
  };
  return h('button', { 'aria-pressed': false, value: outcome, onclick },
    h(`span.dot.${outcome}`, null, outcome), h('span.count'));
}

function row(call) {
  const host = call.origin === location.origin ? '' : call.origin.replace(/^\w+:\/\//, '');
  const isLocal = /^(localhost|127\.0\.0\.1|\[::1\])(:|$)/.test(host);
  return h('div.row.call', null,
    h('span.clock.muted', null, clock(call.at)),
    h('span.mono', null, call.method),
    h('span.mono', { title: call.origin + call.url },
      !isLocal && h('span.muted', null, host), call.url),
    h(`span.mono.${call.status >= 400 ? 'bad' : ''}`, null, call.status ?? '–'),
    h(`span.dot.${call.outcome}`, { title: call.detail }, call.outcome,
      call.violations?.length > 0 && h('span.bad', { title: call.violations.join('\n') }, ' ⚠')),
    h('span.number.muted', null, call.finished ? duration(call.durationMicros) : 'open'));
}

function filter() {
  const hasWords = searchFor($('#call-search').value);
  const method = $('#method').value;
  const hundreds = Number($('#status').value);
  const leastMicros = Number($('#duration').value) * 1000;
  return (call) => (!method || call.method === method)
    && (!hundreds || Math.floor(call.status / 100) === hundreds)
    && call.durationMicros >= leastMicros
    && hasWords(call.words);
}

function draw() {
  const found = shown.calls.filter(filter());
  const wanted = OUTCOMES.filter((outcome) => isPressed(chips.get(outcome)));
  const calls = wanted.length === 0 ? found : found.filter((call) => wanted.includes(call.outcome));
  for (const [outcome, button] of chips) {
    setText($('.count', button), number(found.filter((call) => call.outcome === outcome).length));
  }
  offerMethods();
  list.show(calls, whyEmpty());
  setText($('#call-summary'), summary(calls.length));
}

function offerMethods() {
  const select = $('#method');
  const offered = new Set([...select.options].map((option) => option.value));
  for (const method of new Set(shown.calls.map((call) => call.method))) {
    if (!offered.has(method) && select.length <= MOST_METHODS) {
      select.append(h('option', { value: method }, method));
    }
  }
}

function summary(count) {
  const { calls, held, dropped } = shown;
  return [
    (count < calls.length ? `${number(count)} of ` : '') + plural(calls.length, 'call'),
    held > calls.length && `${number(held - calls.length)} older not listed`,
    dropped > 0 && `${number(dropped)} older dropped: the journal is full`,
  ].filter(Boolean).join(' · ');
}

function whyEmpty() {
  if (!shown.on) {
    return emptyState('The journal is off',
      'This server keeps no calls. Start it with its journal on to see them here.');
  }
  return shown.calls.length > 0
    ? emptyState('No call fits', 'Change the search or the filters.')
    : emptyState('No calls yet', 'Point your program at this server, or try:',
      `curl ${location.origin}/hello`);
}

function refilter() {
  list.rewind();
  draw();
}

fill($('#outcomes'), [...chips.values()]);
for (const id of ['#call-search', '#method', '#status', '#duration']) {
  $(id).addEventListener(id === '#call-search' ? 'input' : 'change', refilter);
}

$('#pause').addEventListener('click', () => {
  toggle($('#pause'));
  traffic.update();
});

$('#clear').addEventListener('click', action(async () => {
  const warning = 'Tests that verify calls, and a recording under way, lose them too.';
  if (!await confirmed('Clear the journal?', warning, 'Clear')) return;
  await send('DELETE', 'requests');
  forgetJournal();
  await syncJournal();
  $('#pause').setAttribute('aria-pressed', false);
  go('traffic', null);
}));
