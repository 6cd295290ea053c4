// Numbers as people read them, and the words of a search.

const NUMBER = new Intl.NumberFormat('en');
const CLOCK = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' });

export const number = (value) => NUMBER.format(value);
export const clock = (millis) => CLOCK.format(millis);
export const plural = (count, noun) => `${number(count)} ${noun}${count === 1 ? '' : 's'}`;

export function duration(micros) {
  if (micros < 100) return `${micros} µs`;
  if (micros < 9950) return `${(micros / 1000).toFixed(1)} ms`;
  if (micros < 999500) return `${Math.round(micros / 1000)} ms`;
  return `${(micros / 1e6).toFixed(micros < 1e8 ? 1 : 0)} s`;
}

export function size(bytes) {
  if (bytes < 1024) return plural(bytes, 'byte');
  const [unit, name] = bytes < 1024 ** 2 ? [1024, 'KiB'] : [1024 ** 2, 'MiB'];
  return `${number(Math.round((bytes / unit) * 10) / 10)} ${name}`;
}

/** A test of lower-case text: it has every word of the query, and none written as -word. */
export function searchFor(query) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  return (text) => words.every((word) =>
    word.length > 1 && word[0] === '-' ? !text.includes(word.slice(1)) : text.includes(word));
}
