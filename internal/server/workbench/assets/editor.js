// The editor is a transparent textarea over a copy of its text, which has the colours and the marks.
import {byId, element, problemView} from './dom.js';
import {addition, tokens} from './syntax.js';

// Beyond this many characters, colouring would make typing slow.
const maxColoured = 20_000;

export class Editor {
  area = byId('text');
  language = 'cq';
  #problems = [];

  constructor(onChange) {
    this.area.addEventListener('input', () => {
      // The marks are of another text. The messages stay until the next come, so that the page does not jump.
      this.#problems = [];
      onChange();
      this.#paint();
    });
  }

  get query() { return {text: this.area.value, language: this.language}; }

  // Setting the text can be undone, so that trying an example loses no work.
  set text(text) {
    const focused = document.activeElement;
    if (this.area.value) {
      this.replace(0, this.area.value.length, text);
      focused.focus();
    } else {
      this.area.value = text;
      this.area.dispatchEvent(new Event('input'));
    }
  }

  replace(from, to, text) {
    this.select([from, to]);
    // Nothing else edits a textarea and keeps its history for undo.
    if (!document.execCommand('insertText', false, text)) {
      this.area.setRangeText(text, from, to, 'end');
      this.area.dispatchEvent(new Event('input'));
    }
  }

  add(name) {
    const [at, text] = addition(name, this.language, this.area.value, this.area.selectionStart);
    this.replace(at, at, text);
  }

  select([from, to]) {
    this.area.focus();
    this.area.setSelectionRange(from, to);
  }

  mark(problems) {
    this.#problems = problems;
    this.area.setAttribute('aria-invalid', problems.some(p => p.severity === 'error'));
    byId('problems').replaceChildren(...problems.map(p => problemView(p, span => this.select(span))));
    this.#paint();
  }

  // boxAt returns where a character is on the screen.
  boxAt(offset) {
    const walker = document.createTreeWalker(byId('backdrop'), NodeFilter.SHOW_TEXT), range = new Range();
    while (walker.nextNode() && offset >= walker.currentNode.length) offset -= walker.currentNode.length;
    range.setStart(walker.currentNode, offset);
    range.setEnd(walker.currentNode, offset + 1);
    return range.getBoundingClientRect();
  }

  #paint() {
    const text = `${this.area.value}\n`;
    const kinds = Array(text.length), marks = Array(text.length), pieces = [];
    for (const {kind, from, to} of tokens(text.slice(0, maxColoured), this.language)) kinds.fill(kind, from, to);
    for (const severity of ['warning', 'error']) {
      for (const p of this.#problems) if (p.span && p.severity === severity) marks.fill(severity, ...p.span);
    }
    for (let from = 0, to = 1; from < text.length; to++) {
      if (to < text.length && kinds[to] === kinds[from] && marks[to] === marks[from]) continue;
      const piece = element('span', {class: kinds[from]}, text.slice(from, to));
      pieces.push(marks[from] ? element('mark', {class: marks[from]}, piece) : piece);
      from = to;
    }
    byId('backdrop').replaceChildren(...pieces);
  }
}
