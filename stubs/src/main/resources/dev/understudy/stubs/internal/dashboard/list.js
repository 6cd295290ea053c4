// A list box that has elements only for the rows in sight.

import { fill, h } from './dom.js';

const ROW_HEIGHT = 28;
const SPARE_ROWS = 8;

export class List {
  #box;
  #rows = h('div', { role: 'presentation' });
  #note = h('div', { role: 'presentation' });
  #toRow;
  #onChoose;
  #items = [];
  #drawn = new Map();
  #chosen = null;

  /**
   * Items have an id, and are replaced rather than changed. onChoose gets an id, and whether
   * the user wants it opened or only passes it by.
   */
  constructor(box, toRow, onChoose) {
    this.#box = box;
    this.#toRow = toRow;
    this.#onChoose = onChoose;
    box.setAttribute('role', 'listbox');
    box.tabIndex = 0;
    fill(box, this.#rows, this.#note);
    box.addEventListener('scroll', () => this.#draw(), { passive: true });
    box.addEventListener('keydown', (event) => this.#onKey(event));
    new ResizeObserver(() => this.#draw()).observe(box);
  }

  /** Shows these items, or the note if there are none. Once scrolled, the rows in sight stay. */
  show(items, note) {
    const { scrollTop } = this.#box;
    const before = Math.floor(scrollTop / ROW_HEIGHT);
    const anchor = scrollTop > 0 ? this.#items[before] : undefined;
    this.#items = items;
    this.#rows.style.height = `${items.length * ROW_HEIGHT}px`;
    const after = anchor ? this.#indexOf(anchor.id) : -1;
    if (after >= 0 && after !== before) {
      this.#box.scrollTop = scrollTop + (after - before) * ROW_HEIGHT;
    }
    const wanted = items.length === 0 ? note : null;
    if (this.#note.textContent !== (wanted?.textContent ?? '')) fill(this.#note, wanted);
    this.#draw();
  }

  rewind() {
    this.#box.scrollTop = 0;
  }

  focus() {
    this.#box.focus();
  }

  /** Marks an item, or none, and brings it into sight. */
  mark(id) {
    this.#chosen = id;
    const top = this.#indexOf(id) * ROW_HEIGHT;
    if (top >= 0) {
      const least = top + ROW_HEIGHT - this.#box.clientHeight;
      this.#box.scrollTop = Math.min(top, Math.max(least, this.#box.scrollTop));
    }
    this.#draw();
  }

  /** Chooses the item this many rows further down; the first one if none is chosen. */
  move(rows) {
    const from = this.#indexOf(this.#chosen);
    const to = from < 0 && Number.isFinite(rows) ? 0 : from + rows;
    const item = this.#items[Math.max(0, Math.min(this.#items.length - 1, to))];
    if (item) this.#onChoose(item.id, false);
  }

  #indexOf(id) {
    return this.#items.findIndex((item) => item.id === id);
  }

  #onKey(event) {
    const page = Math.floor(this.#box.clientHeight / ROW_HEIGHT) - 1;
    const rows = {
      ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity,
    }[event.key];
    if (rows !== undefined) {
      event.preventDefault();
      this.move(rows);
    }
  }

  #draw() {
    const { scrollTop, clientHeight } = this.#box;
    const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const end = Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + SPARE_ROWS;
    const items = this.#items.slice(first, end);
    const drawn = new Map(items.map((item) => [item, this.#drawn.get(item) ?? this.#row(item)]));
    for (const [item, row] of this.#drawn) {
      if (!drawn.has(item)) row.remove();
    }
    this.#drawn = drawn;
    this.#box.removeAttribute('aria-activedescendant');
    // Rows that stay are not moved in the document, which would swallow a click on them.
    let next = this.#rows.firstChild;
    items.forEach((item, offset) => {
      const row = drawn.get(item);
      if (row === next) next = next.nextSibling;
      else this.#rows.insertBefore(row, next);
      row.style.top = `${(first + offset) * ROW_HEIGHT}px`;
      row.id = `${this.#box.id}-${first + offset}`;
      row.setAttribute('aria-posinset', first + offset + 1);
      row.setAttribute('aria-setsize', this.#items.length);
      row.setAttribute('aria-selected', item.id === this.#chosen);
      if (item.id === this.#chosen) this.#box.setAttribute('aria-activedescendant', row.id);
    });
  }

  #row(item) {
    const row = this.#toRow(item);
    row.setAttribute('role', 'option');
    row.addEventListener('click', () => this.#onChoose(item.id, true));
    return row;
  }
}
