// The messages of a WebSocket.

import { h } from './dom.js';
import { clock } from './words.js';

export function messagesView({ earlier, latest }) {
  return h('section', { id: 'messages' },
    h('h3', null, 'Messages',
      h('span.muted', null, earlier > 0 ? `the latest ${latest.length}` : latest.length || 'none yet')),
    h('dl.fields', null, latest.map(row)));
}

function row(message) {
  const content = message.close === undefined
    ? message.text ?? `(${message.size} bytes)`
    : `close ${message.close} ${message.text}`;
  return [
    h('dt', { title: message.time },
      `${clock(Date.parse(message.time))} ${message.fromClient ? 'client' : 'server'}`),
    h('dd', null, content, message.miss && h('p.banner', null, message.miss)),
  ];
}
