// A body as formatted text, a form, an image or bytes, with a word on what is missing of it.

import { fields, fill, h, isPressed, toggle } from './dom.js';
import { isJson, layOutJson, layOutXml } from './format.js';
import { action, copy, toast } from './notices.js';
import { size } from './words.js';

// More characters than this are laid out only on request, and then without colours.
const FIRST_CHARACTERS = 40_000;

export function bodyView(body, finished) {
  if (body.size === 0 && body.complete) return null;
  const facts = [
    body.type || 'Body',
    size(body.size),
    ...body.codings.map((coding) => `sent as ${coding}`),
    body.charset !== 'UTF-8' && body.charset,
  ];
  const caption = h('figcaption', null, h('span', null, facts.filter(Boolean).join(' · ')));
  return h('figure.body', null,
    caption,
    warnings(body, finished).map((warning) => h('p.banner', null, warning)),
    body.image && image(body),
    body.text !== undefined ? text(body, caption) : !body.image && hexDump(body));
}

function warnings(body, finished) {
  return [
    body.kept < body.size && `The journal kept the first ${size(body.kept)} of ${size(body.size)}.`,
    !body.complete && (finished ? 'The body was not read to its end.' : 'More may follow.'),
    body.clippedAt && `Only the first ${size(body.clippedAt)} are shown.`,
    body.problem && `The body is not shown in full or not decoded: ${body.problem}.`,
  ].filter(Boolean);
}

/** In an img element, even an SVG runs no script and loads nothing. */
function image(body) {
  return h('img', {
    src: `data:${body.type};base64,${body.base64}`,
    alt: 'The body as an image',
    onerror: ({ target }) =>
      target.replaceWith(h('p.banner', null, 'The browser cannot draw this image.'), hexDump(body)),
  });
}

function hexDump(body) {
  const bytes = atob(body.base64).slice(0, 1024);
  const hex = (value, digits) => value.toString(16).padStart(digits, '0');
  const lines = (bytes.match(/.{1,16}/gs) ?? []).map((line, n) => [
    hex(n * 16, 4),
    [...line].map((c) => hex(c.charCodeAt(0), 2)).join(' ').padEnd(47),
    line.replace(/[^ -~]/g, '.'),
  ].join('  '));
  if (bytes.length < body.kept) lines.push('…');
  return h('pre.hex', { tabindex: 0 }, lines.join('\n'));
}

function text(body, caption) {
  const format = formatter(body);
  const content = h('div');
  const raw = h('button.small.raw', { 'aria-pressed': false }, 'Raw');
  let most = FIRST_CHARACTERS;
  const draw = () => fill(content,
    (format && !isPressed(raw) ? format : plain)(body.text.slice(0, most)),
    body.text.length > most && h('button.more', { onclick: showAll }, 'Show the rest'));
  const showAll = () => {
    most = Infinity;
    draw().firstChild.focus();
  };
  raw.addEventListener('click', () => {
    toggle(raw);
    draw();
  });
  const onclick = action(() => copy(body.text).then(() => toast('Copied.')));
  caption.append(format ? raw : '', h('button.small', { onclick }, 'Copy'));
  return draw();
}

const plain = (content) => h('pre', { tabindex: 0 }, content);

function formatter({ type, charset, text: whole, kept, size: sent, complete, clippedAt }) {
  const coloured = (layOut) => (part) => plain(part.length > FIRST_CHARACTERS
    ? layOut(part).map(([piece]) => piece).join('')
    : layOut(part).map(([piece, kind]) => (kind ? h(`span.${kind}`, null, piece) : piece)));
  const isCut = kept < sent || !complete || clippedAt;
  // Malformed JSON stays as it is, because the mistake may be what the reader is looking for.
  if (/^\s*[{[]/.test(whole) && (isCut ? /[/+]json$/.test(type) : isJson(whole))) {
    return coloured(layOutJson);
  }
  if (/[/+]xml$/.test(type) || whole.startsWith('<?xml')) return coloured(layOutXml);
  if (type === 'application/x-www-form-urlencoded' && whole.length <= FIRST_CHARACTERS) {
    return (part) => fields([...new URLSearchParams(inUtf8(part, charset))]);
  }
  return null;
}

/** A form with its escapes in UTF-8, the only charset that URLSearchParams reads. */
function inUtf8(form, charset) {
  if (/^UTF/i.test(charset)) return form;
  let decoder;
  try {
    decoder = new TextDecoder(charset);
  } catch {
    return form; // The browser does not know this charset.
  }
  // In Shift_JIS and its like, the second byte of a character may stand unescaped.
  return form.replace(/(?:%[\da-f]{2}|[\w~])+/gi, (run) => encodeURIComponent(decoder.decode(
    Uint8Array.from(run.match(/%..|./g),
      (byte) => (byte.length > 1 ? parseInt(byte.slice(1), 16) : byte.charCodeAt(0))))));
}
