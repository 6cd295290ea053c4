// Edits one stub. The definition stays text on its way there and back, so no number is rounded.

import { json, send } from './api.js';
import { findStub, syncCatalog } from './catalog.js';
import { $, emptyState, fill, h, refill, setText } from './dom.js';
import { action, confirmed, toast } from './notices.js';
import { backButton, backToList, go } from './place.js';
import { plural } from './words.js';

export const NEW = 'new';

const CHECK_DELAY = 300;
const TEMPLATE = JSON.stringify({
  request: { method: 'GET', urlPath: '/hello' },
  response: { status: 200, headers: { 'Content-Type': 'application/json' }, jsonBody: {} },
}, null, 2);

const pane = $('#stub');

/** Unsaved text by stub id, which outlasts a look at something else. */
const drafts = new Map();
let id = null;
let timer;

const pathOf = (stubId) => `mappings/${encodeURIComponent(stubId)}`;

export async function showStub(chosen) {
  id = chosen;
  if (!id) {
    refill(pane, emptyState('Choose a stub', 'Edits are checked as you type.'));
    return;
  }
  try {
    const saved = chosen === NEW ? TEMPLATE : (await send('GET', pathOf(chosen))).text;
    if (chosen === id) edit(chosen, saved);
  } catch (error) {
    if (chosen !== id) return;
    if (drafts.has(id)) edit(id, '');
    else refill(pane, backButton(), emptyState('This stub cannot be shown', error.message));
  }
}

/** Keeps the heading true. The text is never replaced under the user's hands. */
export function updateStub() {
  if (!$('textarea', pane) || $('textarea', pane).name !== id) return;
  const stub = findStub(id);
  setText($('h2', pane), stub?.label ?? (id === NEW ? 'New stub' : 'Deleted stub'));
  setText($('#stub-facts'), (stub ? `${plural(stub.hits, 'hit')} · ` : '') + whereItLives(stub));
  $('textarea', pane).readOnly = $('#save').disabled = Boolean(stub?.fromCode);
  $('#delete').hidden = !stub;
  $('#revert').hidden = !drafts.has(id);
}

function whereItLives(stub) {
  if (stub?.fromCode) return 'Java code gives its answers, so it cannot be edited here.';
  if (stub?.persistent && !stub.file) return 'Saving also writes to the folder, if there is one.';
  if (stub?.persistent) {
    const form = /\.ya?ml$/i.test(stub.file) ? ', as JSON and without its comments' : '';
    return `Saving also writes ${stub.file}${form}. A file with a list of stubs is never written.`;
  }
  return stub?.file
    ? `From ${stub.file}. Edits stay in memory, unless you add "persistent": true.`
    : 'Kept in memory. Add "persistent": true to write it to the folder.';
}

function edit(stubId, saved) {
  const field = h('textarea', {
    id: 'definition',
    name: stubId,
    'aria-label': 'Definition as JSON',
    'aria-describedby': 'verdict',
    spellcheck: false,
    autocapitalize: 'off',
  });
  field.value = drafts.get(stubId) ?? saved;
  const onSave = action(() => save(field));
  field.addEventListener('input', () => {
    if (field.value === saved) drafts.delete(stubId);
    else drafts.set(stubId, field.value);
    updateStub();
    clearTimeout(timer);
    timer = setTimeout(() => check(field), CHECK_DELAY);
  });
  field.addEventListener('keydown', (event) => {
    if ((event.ctrlKey || event.metaKey) && (event.key === 'Enter' || event.key === 's')) {
      event.preventDefault();
      if (!field.readOnly) onSave();
    }
  });
  const revert = () => {
    drafts.delete(stubId);
    showStub(stubId);
  };
  // After a save, the caret stays where it was.
  const before = $('textarea', pane);
  const { selectionStart = 0, scrollTop = 0 } = before?.name === stubId ? before : {};
  refill(pane,
    h('header', null,
      backButton(),
      h('h2'),
      h('p.muted', { id: 'stub-facts' }),
      h('div.actions', null,
        h('button.primary', { id: 'save', onclick: onSave }, 'Save'),
        h('button.danger', { id: 'delete', onclick: action(() => remove(stubId)) }, 'Delete'),
        h('button', { id: 'revert', onclick: revert }, 'Discard edits'))),
    field,
    h('p.muted', { id: 'verdict', role: 'status' }, 'Edits are checked as you type.'));
  updateStub();
  field.setSelectionRange(selectionStart, selectionStart);
  field.scrollTop = scrollTop;
  if (drafts.has(stubId)) check(field);
}

async function check(field) {
  const text = field.value;
  const error = await send('POST', 'ui/check', text).then(() => null, (failure) => failure);
  if (field.value === text) judge(field, error);
}

function judge(field, error) {
  if (!field.isConnected) return;
  const line = Number(/^line (\d+)/.exec(error?.message)?.[1]);
  field.setAttribute('aria-invalid', error?.status === 422);
  $('#verdict').className = error ? 'bad' : 'good';
  fill($('#verdict'), error?.message ?? 'Valid, and not saved yet.',
    line > 0 && h('button.small', { onclick: () => selectLine(field, line) }, 'Go to the line'));
}

function selectLine(field, line) {
  const lines = field.value.split('\n');
  const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  field.blur();
  field.setSelectionRange(start, start);
  field.focus();
  field.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
}

async function save(field) {
  clearTimeout(timer);
  const { name, value } = field;
  let stub;
  try {
    stub = await (findStub(name) ? json('PUT', pathOf(name), value) : json('POST', 'mappings', value));
  } catch (error) {
    judge(field, error);
    throw new Error(`Not saved: ${error.message}`);
  }
  if (drafts.has(name) && drafts.get(name) !== value) drafts.set(stub.id, drafts.get(name));
  if (drafts.get(name) === value || name !== stub.id) drafts.delete(name);
  await syncCatalog();
  if (field.isConnected && pane.offsetParent) go('stubs', stub.id);
  toast('Saved.');
}

async function remove(stubId) {
  const { label, file, persistent } = findStub(stubId);
  const fate = persistent
    ? 'Its file is deleted too. A file with a list of stubs stays, and a reset brings the stub back.'
    : file ? 'Its file stays, so it is back after a reset or a restart.' : 'This cannot be undone.';
  if (!await confirmed(`Delete ${label}?`, fate, 'Delete')) return;
  await send('DELETE', pathOf(stubId));
  drafts.delete(stubId);
  await syncCatalog();
  go('stubs', null);
  backToList();
  toast('Deleted.');
}

addEventListener('beforeunload', (event) => {
  if (drafts.size > 0) event.preventDefault();
});
