// A Viewport is the stretch of time that the timeline shows. The instant t covers the axis from t to t + 1.
import {floorDiv} from './calendar.js';
import {clamp} from './dom.js';

// The left edge is a BigInt that counts in parts of an instant, so that it is exact at any zoom, however far from 0.
const parts = 4096n;
const minSpan = 3, maxSpan = 2e19;

export class Viewport {
  #left = 0n;
  span = minSpan;
  width = 1;

  // fit leaves a wider margin where an open end must be seen to go on.
  fit({first, last, openStart, openEnd} = {first: 0n, last: 0n}) {
    const length = Number(last - first + 1n);
    const [before, after] = [openStart, openEnd].map(open => Math.max(1, length * (open ? 0.25 : 0.05)));
    this.span = before + length + after;
    this.#left = first * parts;
    this.pan(-before / this.span);
  }

  // pan moves by a fraction of the span.
  pan(fraction) { this.#left += BigInt(Math.round(fraction * this.span * Number(parts))); }

  // zoom keeps in place the time that is at a fraction of the width.
  zoom(factor, fraction) {
    this.pan(fraction);
    this.span = clamp(this.span / factor, minSpan, maxSpan);
    this.pan(-fraction);
  }

  centre(instant) {
    this.#left = instant * parts + parts / 2n;
    this.pan(-0.5);
  }

  // x returns the pixel at which an instant starts.
  x(instant) { return typeof instant === 'bigint' ? Number(instant * parts - this.#left) / Number(parts) / this.span * this.width : instant; }

  // end returns the pixel at which an instant ends.
  end(instant) { return this.x(instant) + this.width / this.span; }

  instantAt(x) { return floorDiv(this.#left + BigInt(Math.round(x / this.width * this.span * Number(parts))), parts); }
}
