// Lays out JSON and XML as pieces [text, kind]. It works on tokens and changes only the space
// between them, so numbers, escapes and repeated keys stay as sent, and a text may end anywhere.

const JSON_TOKEN = /"[^"\\]*(?:\\.?[^"\\]*)*"?|[{}[\],:]|[^\s"{}[\],:]+/gs;
const XML_TOKEN =
  /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<(?:[^>"']+|"[^"]*"?|'[^']*'?)*>?|[^<]+/gs;
const DEEPEST = 40;

const newLine = (depth) => [`\n${'  '.repeat(Math.max(0, Math.min(depth, DEEPEST)))}`];

export const textOf = (pieces) => pieces.map(([text]) => text).join('');

export function isJson(text) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

export function layOutJson(text) {
  const tokens = text.match(JSON_TOKEN) ?? [];
  const opens = (token) => token === '{' || token === '[';
  const closes = (token) => token === '}' || token === ']';
  const pieces = [];
  let depth = 0;
  tokens.forEach((token, i) => {
    if (opens(token)) {
      pieces.push([token]);
      if (!closes(tokens[i + 1])) pieces.push(newLine(++depth));
    } else if (closes(token)) {
      if (!opens(tokens[i - 1])) pieces.push(newLine(--depth));
      pieces.push([token]);
    } else if (token === ',') {
      pieces.push([token], newLine(depth));
    } else if (token === ':') {
      pieces.push([': ']);
    } else {
      pieces.push([token, tokens[i + 1] === ':' ? 'key' : token[0] === '"' ? 'string' : 'literal']);
    }
  });
  return pieces;
}

export function layOutXml(text) {
  const tokens = (text.match(XML_TOKEN) ?? []).map((token) => ({ token, role: roleOf(token) }));
  const pieces = [];
  let depth = 0;
  let previous = null;
  tokens.forEach(({ token, role }, i) => {
    const isContent = previous === 'text' || (previous === 'open' && tokens[i + 1]?.role === 'close');
    if (token.trim() === '' && !isContent) return;
    if (role === 'close') depth--;
    const staysOnLine = previous === null || previous === 'text' || role === 'text'
      || (previous === 'open' && role === 'close');
    if (!staysOnLine) pieces.push(newLine(depth));
    if (role === 'text' || role === 'note') {
      pieces.push([token, role === 'note' ? 'muted' : undefined]);
    } else {
      token.split(/("[^"]*"|'[^']*')/).forEach((part, n) => {
        pieces.push([part, n % 2 === 0 ? 'key' : 'string']);
      });
    }
    if (role === 'open') depth++;
    previous = role;
  });
  return pieces;
}

function roleOf(token) {
  if (token[0] !== '<' || token.startsWith('<![CDATA[')) return 'text';
  if (token[1] === '!' || token[1] === '?') return 'note';
  if (token[1] === '/') return 'close';
  return token.endsWith('/>') ? 'empty' : 'open';
}
