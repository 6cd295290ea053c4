// Short messages, questions and the clipboard.

import { $, fill, h } from './dom.js';

let timer;

export function toast(message, isProblem = false) {
  const element = fill($('#toast'), message);
  element.classList.toggle('problem', isProblem);
  clearTimeout(timer);
  timer = setTimeout(() => fill(element), 2500 + message.length * 50);
}

/** Makes a listener of an async action. It runs once at a time, and its failure is shown. */
export function action(task) {
  let running = false;
  return async (event) => {
    if (running) return;
    running = true;
    try {
      await task(event);
    } catch (error) {
      toast(error.message, true);
    } finally {
      running = false;
    }
  };
}

export function confirmed(title, text, verb) {
  const dialog = $('#confirm');
  fill($('#confirm-title'), title);
  fill($('#confirm-text'), text);
  fill($('[value=yes]', dialog), verb);
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => resolve(dialog.returnValue === 'yes'), { once: true });
  });
}

export async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A page on plain HTTP has no clipboard object, unless it is on localhost.
    const focused = document.activeElement;
    const field = document.body.appendChild(h('textarea'));
    field.value = text;
    field.select();
    const copied = document.execCommand('copy');
    field.remove();
    focused.focus();
    if (!copied) throw new Error('The browser does not let this page copy.');
  }
}
