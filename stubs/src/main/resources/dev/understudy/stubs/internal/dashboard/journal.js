// A bounded copy of the server's journal, kept up by asking only for what has changed.

import { inTurn, json } from './api.js';

const byId = new Map();
let cursor = 0;
let run = null;

/** Its calls are newest first, and the array is another one whenever they have changed. */
export const journal = { calls: [], on: true, held: 0, dropped: 0, now: 0 };

export const findCall = (id) => byId.get(id);

/** With Redis the server does not say how many calls it holds, so a removal would go unseen. */
export function forgetJournal() {
  run = null;
}

export const syncJournal = inTurn(async () => {
  let batch = await json('GET', `ui/calls?after=${cursor}`);
  let changed = batch.calls.length > 0;
  if (!isSequel(batch)) {
    if (cursor !== 0) batch = await json('GET', 'ui/calls?after=0');
    byId.clear();
    changed = true;
  }
  for (const call of batch.calls) {
    const { method, origin, url, status, outcome, detail } = call;
    call.at = Date.parse(call.startedAt);
    call.words = [method, origin + url, status, outcome, detail].join(' ').toLowerCase();
    byId.set(call.id, call);
  }
  for (const id of byId.keys()) {
    if (byId.size <= Math.min(batch.most, batch.held ?? Infinity)) break;
    byId.delete(id);
    changed = true;
  }
  ({ cursor, run } = batch);
  Object.assign(journal, {
    calls: changed ? [...byId.values()].reverse() : journal.calls,
    on: batch.on,
    held: batch.held ?? byId.size,
    dropped: batch.dropped,
    now: Date.parse(batch.now),
  });
});

/** Whether the server is the same, and has lost no calls but the oldest, which it drops for room. */
function isSequel(batch) {
  if (batch.run !== run || batch.cursor < cursor || batch.dropped < journal.dropped) return false;
  const added = batch.calls.filter((call) => !byId.has(call.id)).length;
  const gone = journal.held + added - (batch.held ?? Infinity);
  return gone <= batch.dropped - journal.dropped;
}
