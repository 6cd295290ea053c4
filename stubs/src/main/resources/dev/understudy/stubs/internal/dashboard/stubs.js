// The list of stubs.

import { catalog } from './catalog.js';
import { $, emptyState, h, isPressed, setText, toggle } from './dom.js';
import { NEW, showStub, updateStub } from './editor.js';
import { List } from './list.js';
import { go } from './place.js';
import { number, plural, searchFor } from './words.js';

const list = new List($('#stub-list'), row, (id, open) => go('stubs', id, open));
let shown = null;

export const stubs = {
  list,
  show: showStub,
  update() {
    if (shown !== catalog.stubs) draw();
    $('#problems').hidden = catalog.problems.length === 0;
    setText($('#problems'), catalog.problems.join('\n'));
    updateStub();
  },
};

function row(stub) {
  const [method, ...url] = stub.request.split(' ');
  return h('div.row.stub', null,
    h('span.mono', null, method),
    h('span.mono', { title: stub.request }, url.join(' ')),
    h('span.muted', { title: stub.label }, stub.label !== stub.request && stub.label),
    h(`span.number.${stub.hits ? '' : 'muted'}`, null, stub.hits ? number(stub.hits) : 'never'));
}

function draw() {
  shown = catalog.stubs;
  const hasWords = searchFor($('#stub-search').value);
  const found = shown.filter((stub) => hasWords(stub.words));
  const unused = found.filter((stub) => stub.hits === 0);
  const rows = isPressed($('#unused')) ? unused : found;
  if ($('#stub-order').value === 'hits') rows.sort((a, b) => b.hits - a.hits);
  list.show(rows, shown.length > 0
    ? emptyState('No stub fits', 'Change the search or the filter.')
    : emptyState('No stubs yet', 'Write one, make one from a call, or record some.'));
  setText($('#unused .count'), number(unused.length));
  setText($('#stub-summary'),
    (rows.length < shown.length ? `${number(rows.length)} of ` : '') + plural(shown.length, 'stub'));
}

function refilter() {
  list.rewind();
  draw();
}

$('#stub-search').addEventListener('input', refilter);
$('#stub-order').addEventListener('change', refilter);
$('#unused').addEventListener('click', () => {
  toggle($('#unused'));
  refilter();
});
$('#new-stub').addEventListener('click', () => go('stubs', NEW));
