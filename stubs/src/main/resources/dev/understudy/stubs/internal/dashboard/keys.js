// Shortcuts that work anywhere on the page.

import { $ } from './dom.js';
import { backToList, go, here } from './place.js';

/** currentList gives the list that is in sight. */
export function listenToKeys(currentList) {
  const inView = (selector) => $(`.view:not([hidden]) ${selector}`);
  const move = (rows) => {
    currentList().focus();
    currentList().move(rows);
  };
  const search = () => {
    backToList();
    inView('[type=search]').select();
    inView('[type=search]').focus();
  };
  const shortcuts = new Map(Object.entries({
    1: () => go('traffic', null),
    2: () => go('stubs', null),
    3: () => go('scenarios', null),
    '/': search,
    '?': () => $('#keys').showModal(),
    j: () => move(1),
    k: () => move(-1),
    c: () => inView('#curl')?.click(),
    p: () => inView('#pause')?.click(),
  }));

  function shortcut({ key, target }) {
    if (target.matches('[type=search]')) {
      if (key === 'ArrowDown' || key === 'Enter') return () => move(0);
      return key === 'Escape' && target.value === '' ? backToList : null;
    }
    if (key === 'Escape') return backToList;
    if (key === 'Enter' && target.matches('.list, .detail') && here().id) {
      return () => {
        target.closest('.view').classList.add('open');
        (inView('textarea') ?? inView('.detail')).focus();
      };
    }
    return target.matches('input, textarea, select') ? null : shortcuts.get(key);
  }

  addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || $('dialog[open]')) return;
    const run = shortcut(event);
    if (run) {
      event.preventDefault();
      run();
    }
  });
  $('#help').addEventListener('click', shortcuts.get('?'));
}
