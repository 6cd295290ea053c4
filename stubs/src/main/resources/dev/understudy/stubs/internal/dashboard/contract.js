// The contract's operations, how often each was called, and the calls that broke it.

import { inTurn, json } from './api.js';
import { $, emptyState, h, refill, setText } from './dom.js';
import { journal } from './journal.js';
import { List } from './list.js';
import { backButton, go, link } from './place.js';
import { number, searchFor } from './words.js';

const MOST_CALLS = 100;
const NO_OPERATION = 'Not in the contract';

const list = new List($('#operation-list'), row, (id, open) => go('contract', id, open));

/** Calls by operation; null until the server has been asked. */
let counts = null;
let operations = [];
let drawn = {};
let chosen = null;

export const contract = {
  list,
  show(id) {
    chosen = id;
    drawDetail();
  },
  update() {
    if (drawn.counts !== counts || drawn.calls !== journal.calls) {
      draw();
      drawDetail();
    }
  },
};

export const syncContract = inTurn(async () => {
  const now = Object.entries((await json('GET', 'ui/contract')).calls);
  if (JSON.stringify(now) !== JSON.stringify(counts)) counts = now;
  $('nav [href="#contract"]').hidden = counts.length === 0;
  const called = counts.filter(([, calls]) => calls > 0).length;
  setText($('#operation-count'), `${number(called)}/${number(counts.length)}`);
});

/** The violations of one call, for its details. */
export const violationsView = (call) => call.violations?.length > 0 &&
  h('section', { id: 'violations' },
    h('h3', null, 'Breaks the contract', h('span.muted', null, call.operation)),
    call.violations.map((line) => h('p.banner.bad', null, line)));

function row({ id, calls, broken }) {
  return h('div.row.operation', null,
    h(`span.mono.dot.${broken.length > 0 ? 'bad' : calls > 0 ? 'good' : 'muted'}`, null, id),
    h('span.number.muted', null, number(calls)),
    h(`span.number.${broken.length > 0 ? 'bad' : 'muted'}`, null, number(broken.length)));
}

function draw() {
  drawn = { counts, calls: journal.calls };
  const byName = new Map((counts ?? []).map(([id, calls]) => [id, { id, calls, broken: [] }]));
  const strays = { id: NO_OPERATION, calls: 0, broken: [] };
  for (const call of journal.calls.filter(({ violations }) => violations?.length > 0)) {
    (byName.get(call.operation) ?? strays).broken.push(call);
  }
  strays.calls = strays.broken.length;
  operations = [...strays.calls > 0 ? [strays] : [], ...byName.values()];
  const hasWords = searchFor($('#operation-search').value);
  list.show(operations.filter(({ id }) => hasWords(id.toLowerCase())),
    operations.length > 0
      ? emptyState('No operation fits', 'Change the search.')
      : emptyState('No contract', 'Start the server with --contract FILE.'));
}

function drawDetail() {
  const operation = operations.find(({ id }) => id === chosen);
  refill($('#operation'), operation
    ? detail(operation)
    : [backButton(), emptyState('Choose an operation', 'See the calls that broke its contract.')]);
}

function detail({ id, calls, broken }) {
  return [
    h('header', null, backButton(), h('h2.mono', null, id)),
    broken.length === 0 && emptyState(calls > 0 ? 'No violations' : 'Never called',
      'The journal has no call that broke this operation.'),
    broken.slice(0, MOST_CALLS).map((call) => h('section', null,
      h('h3', null, h('a', { href: link('traffic', call.id) }, `${call.method} ${call.url}`)),
      call.violations.map((line) => h('p.banner.bad', null, line)))),
  ];
}

$('#operation-search').addEventListener('input', draw);
