// Shows the view that the address names, and keeps it up with the server.

import { catalog, syncCatalog } from './catalog.js';
import { contract, syncContract } from './contract.js';
import { $, setText } from './dom.js';
import { journal, syncJournal } from './journal.js';
import { listenToKeys } from './keys.js';
import { here } from './place.js';
import { syncRecording } from './recording.js';
import { scenarios } from './scenarios.js';
import { stubs } from './stubs.js';
import { traffic } from './traffic.js';
import { number } from './words.js';

const LEAST_PAUSE = 500;
const LONGEST_PAUSE = 5000;

const views = new Map(Object.entries({ traffic, stubs, scenarios, contract }));
const currentName = () => (views.has(here().view) ? here().view : 'traffic');
const current = () => views.get(currentName());

function update() {
  setText($('#call-count'), journal.on ? number(journal.calls.length) : 'off');
  setText($('#stub-count'), number(catalog.stubs.length) + (catalog.problems.length ? ' ⚠' : ''));
  setText($('#scenario-count'), number(catalog.scenarios.length));
  current().update();
}

function navigate(open) {
  const name = currentName();
  const { id } = here();
  const focused = document.activeElement;
  for (const other of views.keys()) {
    $(`#${other}`).hidden = other !== name;
    $(`nav [href="#${other}"]`).ariaCurrent = other === name ? 'page' : null;
  }
  const view = $(`#${name}`);
  view.classList.toggle('open', id !== null && (open || view.classList.contains('open')));
  current().show(id);
  update();
  current().list.mark(id);
  // The focus must not be left on something that is out of sight now.
  if (focused.closest('main') && !focused.offsetParent) {
    $(view.classList.contains('open') ? '.detail' : '.list', view).focus();
  }
}

function showLink(error) {
  $('#link').className = error ? 'dot bad' : 'dot good';
  setText($('#link'), error ? 'Offline' : 'Live');
  $('#offline').hidden = !error;
  setText($('#offline'), error
    ? `${error.message.replace(/\.?$/, '.')} What you see may be old. Trying again…`
    : '');
}

async function sync() {
  const results = await Promise.allSettled(
    [syncJournal(), syncCatalog(), syncRecording(), syncContract()]);
  showLink(results.find((result) => result.status === 'rejected')?.reason);
}

/** The longer a round takes, the longer the pause, so that a busy server is not made busier. */
async function poll() {
  const started = performance.now();
  try {
    if (!document.hidden) {
      await sync();
      update();
    }
  } finally {
    const pause = Math.max(LEAST_PAUSE, 4 * (performance.now() - started));
    setTimeout(poll, Math.min(LONGEST_PAUSE, pause));
  }
}

addEventListener('hashchange', () => navigate(true));
addEventListener('place', (event) => navigate(event.detail.open));
listenToKeys(() => current().list);
await sync();
navigate(true);
setTimeout(poll, LEAST_PAUSE);
