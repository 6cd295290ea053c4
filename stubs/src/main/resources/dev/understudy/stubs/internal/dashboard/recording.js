// Turns recording on and off.

import { inTurn, json, send } from './api.js';
import { syncCatalog } from './catalog.js';
import { $, fill, setText } from './dom.js';
import { action, toast } from './notices.js';
import { go } from './place.js';
import { plural } from './words.js';

const button = $('#record');
const dialog = $('#recording');
let recording = false;

export const syncRecording = inTurn(async () => {
  recording = (await json('GET', 'recordings/status')).status === 'Recording';
  setText(button, recording ? 'Stop recording' : 'Record');
  button.className = recording ? 'danger dot' : '';
});

async function start() {
  const spec = { targetBaseUrl: $('#target').value || undefined, persist: $('#persist').checked };
  try {
    await send('POST', 'recordings/start', JSON.stringify(spec));
  } catch (error) {
    fill($('#recording-problem'), error.message);
    return;
  }
  dialog.close();
  await syncRecording();
}

async function stop() {
  const { text, headers } = await send('POST', 'recordings/stop');
  const { mappings, ids } = JSON.parse(text);
  const count = (mappings ?? ids).length;
  const warning = headers.get('Understudy-Warning');
  await Promise.all([syncRecording(), syncCatalog()]);
  if (count > 0) go('stubs', null);
  toast(`Recorded ${plural(count, 'stub')}. ${warning ?? ''}`, warning !== null);
}

button.addEventListener('click', action(async () => {
  if (recording) {
    await stop();
  } else {
    fill($('#recording-problem'));
    dialog.showModal();
  }
}));
$('form', dialog).addEventListener('submit', (event) => event.preventDefault());
$('form', dialog).addEventListener('submit', action(start));
$('#recording-cancel').addEventListener('click', () => dialog.close());
