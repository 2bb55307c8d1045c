// A Scroller is a list of lines of one height under a header. Only the lines in sight are elements.
import {clamp, element} from './dom.js';

// Browsers limit the height of an element. A longer list scrolls faster than its scroll bar.
const maxHeight = 8_000_000;

export class Scroller {
  #body = element('div', {class: 'lines', role: 'presentation'});
  #length = 0;
  #height = 1;
  #frame;

  // draw is given the indices of the lines in sight, and returns their elements.
  constructor(port, header, draw) {
    Object.assign(this, {port, header, draw});
    port.append(header, this.#body);
    port.addEventListener('scroll', () => this.paintSoon());
    new ResizeObserver(() => this.paintSoon()).observe(port);
  }

  resize(length, height) {
    [this.#length, this.#height] = [length, height];
    this.#body.style.height = `${Math.min(length * height, maxHeight)}px`;
    this.port.style.setProperty('--line', `${height}px`);
    this.paint();
  }

  get #room() { return this.port.clientHeight - this.header.offsetHeight; }

  get #speed() {
    const whole = this.#length * this.#height;
    return whole > maxHeight ? (whole - this.#room) / (maxHeight - this.#room) : 1;
  }

  get page() { return Math.max(1, Math.floor(this.#room / this.#height) - 1); }

  reveal(index) {
    const top = index * this.#height, speed = this.#speed;
    this.port.scrollTop = clamp(this.port.scrollTop, Math.ceil((top + this.#height - this.#room) / speed), Math.floor(top / speed));
    this.paint();
  }

  paintSoon() { this.#frame ??= requestAnimationFrame(() => this.paint()); }

  paint() {
    cancelAnimationFrame(this.#frame);
    this.#frame = undefined;
    const scrolled = this.port.scrollTop, top = scrolled * this.#speed;
    const first = Math.max(0, Math.floor(top / this.#height) - 2);
    const end = Math.min(this.#length, Math.ceil((top + this.#room) / this.#height) + 2);
    const lines = this.draw(Array.from({length: Math.max(0, end - first)}, (_, i) => first + i));
    lines.forEach((line, i) => { line.style.top = `${(first + i) * this.#height - top + scrolled}px`; });
    this.#body.replaceChildren(...lines);
    const active = this.#body.querySelector('.active');
    if (active) this.port.setAttribute('aria-activedescendant', active.id = `${this.port.id}-active`);
    else this.port.removeAttribute('aria-activedescendant');
  }
}
