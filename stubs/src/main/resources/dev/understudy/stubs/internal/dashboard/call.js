// One call in full.

import { json, send } from './api.js';
import { bodyView } from './body.js';
import { syncCatalog } from './catalog.js';
import { violationsView } from './contract.js';
import { $, emptyState, fields, h, refill } from './dom.js';
import { findCall } from './journal.js';
import { messagesView } from './messages.js';
import { nearestView } from './nearest.js';
import { action, copy, toast } from './notices.js';
import { backButton, go, link } from './place.js';
import { clock, duration } from './words.js';

const pane = $('#call');
let id = null;
let revealed = false;
let loading = false;

/** The row of the list that the pane was drawn for; it is replaced when the call goes on. */
let drawnFor;

export function showCall(chosen) {
  if (chosen !== id) {
    revealed = false;
    pane.scrollTop = 0;
  }
  id = chosen;
  if (id) load();
  else refill(pane, emptyState('Choose a call', 'See what was sent, what came back, and why.'));
}

export function updateCall() {
  const row = findCall(id);
  if (row && row !== drawnFor) load();
}

/** One at a time, so that a held arrow key does not ask for every call on its way. */
async function load() {
  if (loading) return;
  const path = () => `ui/calls/${encodeURIComponent(id)}?reveal=${revealed}`;
  const asked = path();
  drawnFor = findCall(id);
  loading = true;
  const content = await json('GET', asked).then(view, failure);
  loading = false;
  if (asked === path()) refill(pane, content);
  else if (id) load();
}

function failure(error) {
  if (error.status === 0) drawnFor = undefined;
  return [
    backButton(),
    error.status === 404
      ? emptyState('This call is gone', 'The journal has dropped it, or was cleared.')
      : emptyState('This call cannot be shown', error.message),
  ];
}

function view(call) {
  const query = [...new URLSearchParams(call.target.match(/\?.*/s)?.[0])];
  const status = `${call.status} ${call.statusText ?? ''}`;
  return [
    header(call),
    violationsView(call),
    call.nearest && nearestView(call.nearest),
    h('section', { id: 'request' },
      h('h3', null, 'Request', h('span.muted', null, call.version)),
      fields(call.request.headers),
      query.length > 0 &&
        h('figure.body', null, h('figcaption', null, h('span', null, 'Query')), fields(query)),
      bodyView(call.request.body, call.finished)),
    h('section', { id: 'response' },
      h('h3', null, 'Response', h('span.muted', null, call.response ? status : 'none yet')),
      call.fault && h('p.banner', null, `The connection was broken on purpose: ${call.fault}.`),
      call.response && fields(call.response.headers),
      call.response && !call.messages && bodyView(call.response.body, call.finished)),
    call.messages && messagesView(call.messages),
  ];
}

function header(call) {
  const failed = call.outcome === 'failed';
  const detail = failed || call.outcome === 'missed' ? '' : call.detail;
  return h('header', null,
    backButton(),
    h('h2.mono', null, `${call.method} ${call.target}`),
    h('p.facts', null,
      h(`span.dot.${call.outcome}`, null, call.outcome),
      call.stubId
        ? h('a', { href: link('stubs', call.stubId) }, detail || 'Open the stub')
        : detail !== '' && h('span', null, detail),
      h('span.muted', null, call.status ?? 'no answer'),
      h('span.muted', null, call.finished ? duration(call.durationMicros) : 'still open'),
      h('span.muted', { title: call.startedAt }, clock(Date.parse(call.startedAt)))),
    failed && h('p.banner', null, call.detail),
    call.advice && h('p.banner', { id: 'advice' }, call.advice),
    h('div.actions', null,
      call.advice &&
        h('button', { id: 'vary', onclick: action(() => letVary(call)) }, 'Let it vary'),
      h(`button.${call.nearest ? 'primary' : ''}`,
        { id: 'make-stub', onclick: action(() => makeStub(call)) }, 'Make a stub'),
      h('button', { id: 'curl', onclick: action(() => copyCurl(call)) }, 'Copy as curl'),
      (call.masked || revealed) && h('button',
        { id: 'reveal', 'aria-pressed': revealed, onclick: toggleCredentials }, 'Show credentials')));
}

function toggleCredentials() {
  revealed = !revealed;
  load();
}

async function copyCurl(call) {
  await copy(call.curl);
  toast([
    'Copied.',
    call.curlIsMasked && 'Credentials are masked; show them first to copy them too.',
    !call.curlIsWhole && 'It has only the start of the body.',
  ].filter(Boolean).join(' '));
}

async function letVary(call) {
  await send('POST', `ui/calls/${call.id}/varies`);
  load();
  const flags = call.advice.split('try: ').pop();
  toast(`Such calls match until the server stops. To keep that, start it with ${flags}`);
}

async function makeStub(call) {
  const made = await json('POST', `ui/calls/${call.id}/stub`);
  await syncCatalog();
  go('stubs', made.id);
  toast([
    'Stub added.',
    !made.hasAnswer && 'It answers 200 with {} until you edit it.',
    !made.matchesBody && 'It takes any body, as the journal has only a part of this one.',
  ].filter(Boolean).join(' '));
}
