// The answers as a table.
import {byId, clamp, element, stepTo} from './dom.js';
import {isOpen, textOf} from './rows.js';
import {Scroller} from './scroller.js';

const rowHeight = 28;
// The widths of the columns go by this many rows.
const sample = 200;

export class Table {
  #port = byId('table');
  #header = element('div', {class: 'heading', role: 'row', 'aria-rowindex': 1});
  #scroller = new Scroller(this.#port, this.#header, indices => indices.map(i => this.#line(i)));
  #rows = [];
  #active = 0;
  #selected;

  constructor(onChoose, onSort) {
    this.onSort = onSort;
    this.#port.addEventListener('click', event => {
      const line = event.target.closest('.row');
      if (!line || !getSelection().isCollapsed && line.contains(getSelection().anchorNode)) return;
      this.#active = line.ariaRowIndex - 2;
      onChoose(this.#rows[this.#active]);
    });
    this.#port.addEventListener('keydown', event => {
      if (event.target !== this.#port || this.#rows.length === 0 || event.ctrlKey || event.metaKey) return;
      const to = stepTo(event.key, this.#active, this.#rows.length, this.#scroller.page);
      if (to !== undefined) this.#scroller.reveal(this.#active = to);
      else if (event.key === 'Enter') onChoose(this.#rows[this.#active]);
      else return;
      event.preventDefault();
    });
  }

  start(head) {
    this.columns = head.columns;
    this.#header.replaceChildren(...head.columns.map((name, column) => {
      const button = element('button', {title: `Sort by ${name}`}, name);
      button.onclick = () => this.onSort(column);
      return element('div', {role: 'columnheader'}, button);
    }));
  }

  rewind() { this.#active = this.#port.scrollTop = 0; }

  show(rows, order) {
    this.#rows = rows;
    this.#active = clamp(this.#active, 0, rows.length - 1);
    [...this.#header.children].forEach((cell, column) => {
      cell.ariaSort = order?.column !== column ? 'none' : order.sign > 0 ? 'ascending' : 'descending';
    });
    const some = [...rows.slice(0, sample), ...rows.slice(-sample)];
    const widths = this.columns.map((name, c) => Math.min(60, Math.max(name.length + 2, ...some.map(row => row[c].text.length))) + 4);
    this.#port.style.setProperty('--columns', widths.map(width => `${width}ch`).join(' '));
    this.#port.style.setProperty('--width', `${widths.reduce((a, b) => a + b, 0)}ch`);
    this.#port.ariaRowCount = rows.length + 1;
    this.#scroller.resize(rows.length, rowHeight);
  }

  select(row) {
    this.#selected = row;
    const index = this.#rows.indexOf(row);
    if (index >= 0) this.#scroller.reveal(this.#active = index);
    else this.#scroller.paint();
  }

  #line(i) {
    const row = this.#rows[i];
    return element('div', {class: i === this.#active ? 'row active' : 'row', role: 'row', 'aria-rowindex': i + 2, 'aria-selected': row === this.#selected},
      ...row.map(cell => element('div', {role: 'gridcell', class: isOpen(cell) ? 'open' : undefined, title: isOpen(cell) ? 'Unbounded' : cell.term?.text}, textOf(cell))));
  }
}
