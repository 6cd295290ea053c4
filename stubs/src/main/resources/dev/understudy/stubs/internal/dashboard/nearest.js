// Why a call missed: what the nearest stubs expect, beside what came.

import { differences, jsonDifferences } from './diff.js';
import { h } from './dom.js';
import { isJson, layOutJson, layOutXml, textOf } from './format.js';
import { link } from './place.js';

const OPERATOR = /^(equalTo\w*|binaryEqualTo|contains|doesNot\w+|matches\w*|before|after) /;

// The server puts options after what is expected, and a hint in front of a body that differs.
const OPTIONS = / \((?:[a-z]+[A-Z]\w+(?:, )?)+\)$/;
const HINT = /^\((?:not \w+(?=\) )|.+?(?=\) \s*[{[<]))\) /s;

export function nearestView(stubs) {
  return h('section', { id: 'nearest' },
    h('h3', null, 'No stub matched',
      h('span.muted', null, stubs.length > 0 ? 'These come nearest' : 'There are no stubs')),
    stubs.map(comparison));
}

function comparison(stub, rank) {
  const parts = stub.lines.filter((line) => !line.matches).map((line) => line.part);
  const titles = ['Part', 'The stub expects', 'The call has'];
  return h('details.near', rank === 0 ? { open: '' } : null,
    h('summary', null, stub.label, parts.length > 0
      ? h('span.muted', null, `differs in ${parts.join(', ')}`)
      : h('span.good', null, 'matches now; it or its scenario has changed since the call')),
    h('table', null,
      h('thead', null, h('tr', null, titles.map((title) => h('th', { scope: 'col' }, title)))),
      h('tbody', null, stub.lines.map(row))),
    h('p', null, h('a', { href: link('stubs', stub.id) }, 'Edit this stub')));
}

function row({ part, expected, actual, matches }) {
  const operator = OPERATOR.exec(expected)?.[0] ?? '';
  const options = (operator && OPTIONS.exec(expected)?.[0]) || '';
  const hint = (part === 'body' && !matches && HINT.exec(actual)?.[0]) || '';
  const operand = expected.slice(operator.length, expected.length - options.length);
  const value = actual.slice(hint.length);
  const [left, right] = matches
    ? [shorten(operand), shorten(value)]
    : marked(part, operator.trim(), operand, value);
  const remark = hint.slice(1, -2)
    || (!matches && operand === value && 'differs where it is masked or cut');
  return h(`tr.${matches ? 'same' : 'differs'}`, null,
    h('th', { scope: 'row' },
      h(`span.${matches ? 'good' : 'bad'}`,
        { role: 'img', 'aria-label': matches ? 'matches' : 'differs' }, matches ? '✓' : '✗'),
      part),
    h('td.mono.expected', null,
      h(`${remark ? 'p' : 'span'}.muted`, null, operator), left, h('span.muted', null, options)),
    h('td.mono.actual', null, remark && h('p.bad', null, remark), right));
}

const shorten = (text) => (text.length > 70 ? `${text.slice(0, 70)}…` : text);

/** Only a literal can be compared piece by piece. Against a pattern, the whole value is marked. */
function marked(part, operator, expected, actual) {
  const isLiteral = operator ? operator.startsWith('equalTo') : !part.endsWith('Pattern');
  if (!isLiteral || actual === '(absent)') return [expected, h('mark', null, actual)];
  let sides;
  if (operator === 'equalToJson') {
    const isCut = (text) => /^\s*[{[].*\.\.\.$/s.test(text);
    const tidy = (text) => (isJson(text) || isCut(text) ? textOf(layOutJson(text)) : text);
    sides = jsonDifferences(tidy(expected), tidy(actual));
  } else {
    const tidy = (text) => (operator === 'equalToXml' ? textOf(layOutXml(text)) : text);
    sides = differences(tidy(expected), tidy(actual));
  }
  return sides.map((runs) =>
    runs.map(({ text, differs }) => (differs ? h('mark', null, text) : text)));
}
