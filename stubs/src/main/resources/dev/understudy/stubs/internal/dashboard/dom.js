// Builds elements. Strings only ever become text nodes.

// Controls and direction marks, which would hide or reorder the text around them.
const UNSEEN = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]/g;

export const $ = (selector, within = document) => within.querySelector(selector);

/** The text with each unseen character spelled out. */
function visible(text) {
  return text.replace(UNSEEN, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Replaces an element's children. Arrays are flattened; null, undefined and false are left out. */
export function fill(element, ...children) {
  const fragment = document.createDocumentFragment();
  for (const child of children.flat(Infinity)) {
    if (child !== null && child !== undefined && child !== false) {
      fragment.append(child instanceof Node ? child : visible(String(child)));
    }
  }
  element.replaceChildren(fragment);
  return element;
}

/** Sets text only if it differs, so that a live region is not read out again. */
export function setText(element, text) {
  if (element.textContent !== visible(text)) fill(element, text);
}

/** An element such as h('p.muted', {title: 'x', onclick: listener}, 'text'). */
export function h(spec, attributes, ...children) {
  const [tag, ...classes] = spec.split('.');
  const element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith('on')) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  return fill(element, children);
}

export function fields(pairs) {
  return h('dl.fields', null,
    pairs.map(([name, value]) => [h('dt', null, name), h('dd', null, value)]));
}

export function emptyState(title, text, code) {
  return h('div.empty', null,
    h('h2', null, title), h('p', null, text), code && h('code', null, code));
}

export const isPressed = (button) => button.getAttribute('aria-pressed') === 'true';

export function toggle(button) {
  button.setAttribute('aria-pressed', !isPressed(button));
}

/** Fills a pane anew, and gives the focus back to the control with the same id. */
export function refill(pane, ...children) {
  const focused = pane.contains(document.activeElement) ? document.activeElement : null;
  fill(pane, children);
  if (focused) (document.getElementById(focused.id) ?? pane).focus({ preventScroll: true });
}
