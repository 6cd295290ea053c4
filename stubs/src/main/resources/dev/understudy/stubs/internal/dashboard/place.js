// Where the user is, kept in the address as #view/id so that links and the Back button work.

import { $, h } from './dom.js';

export const link = (view, id) => `#${view}${id ? `/${encodeURIComponent(id)}` : ''}`;

export function here() {
  const [view, id] = location.hash.slice(1).split('/');
  try {
    return { view, id: id ? decodeURIComponent(id) : null };
  } catch {
    return { view, id: null };
  }
}

/** Goes to an item. In a narrow window, only one that is opened takes the place of its list. */
export function go(view, id, open = true) {
  const url = new URL(link(view, id), document.URL);
  if (here().view === view) history.replaceState(null, '', url);
  else history.pushState(null, '', url);
  dispatchEvent(new CustomEvent('place', { detail: { open } }));
}

export function backToList() {
  const view = $('.view:not([hidden])');
  view.classList.remove('open');
  $('.list', view).focus();
}

export const backButton = () => h('button.back', { onclick: backToList }, '← Back to the list');
