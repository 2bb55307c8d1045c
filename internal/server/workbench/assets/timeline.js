// The answers as bars on a time axis.
import {ticks} from './calendar.js';
import {byId, clamp, count, element, stepTo} from './dom.js';
import {lanesOf, textOf} from './rows.js';
import {Scroller} from './scroller.js';
import {Viewport} from './viewport.js';

// In pixels. Bars that start within a grain of each other are drawn as one, which bounds the elements of a lane.
const trackHeight = 18, lanePadding = 10, minBar = 4, grain = 6, tickGap = 64, dragStart = 4, letter = 7.5;
const zoomStep = 2, panStep = 0.2;

// brief keeps the end of a whole IRI, which is what tells one lane from the next.
const brief = cell => cell.term?.kind ? cell.text.replace(/^<[^>]*([/#][^/#>]+)>$/, '…$1') : cell.text;

export class Timeline {
  #port = byId('timeline');
  #corner = element('div', {class: 'label'});
  #axis = element('div', {class: 'axis'});
  #scroller = new Scroller(this.#port, element('div', {class: 'heading', 'aria-hidden': true}, this.#corner, this.#axis), indices => this.#draw(indices));
  #view = new Viewport();
  #lanes = [];
  #active = {lane: 0, bar: 0};
  // What each element in sight stands for.
  #drawn = new WeakMap();
  #head; #others; #extent; #selected; #moved;

  constructor(onChoose) {
    this.onChoose = onChoose;
    byId('zoom-in').onclick = () => this.#zoom(zoomStep);
    byId('zoom-out').onclick = () => this.#zoom(1 / zoomStep);
    byId('zoom-fit').onclick = () => this.#fit();
    this.#port.addEventListener('keydown', event => { if (!event.ctrlKey && !event.metaKey && !event.altKey && this.#press(event)) event.preventDefault(); });
    this.#port.addEventListener('wheel', event => this.#wheel(event), {passive: false});
    this.#port.addEventListener('pointerdown', event => this.#grab(event));
  }

  start(head) {
    this.#head = head;
    this.#moved = false;
  }

  rewind() {
    this.#active = {lane: 0, bar: 0};
    this.#port.scrollTop = 0;
  }

  show(rows) {
    const head = this.#head;
    ({lanes: this.#lanes, others: this.#others, extent: this.#extent} = lanesOf(head.periods.length ? rows : [], head));
    this.#port.hidden = byId('zoom').hidden = !this.#lanes.some(lane => lane.bars.length);
    if (!this.#lanes[this.#active.lane]?.bars[this.#active.bar]) this.#active = {lane: 0, bar: 0};
    const names = this.#others.map(c => head.columns[c]).join(' · ');
    const legend = head.periods.length < 2 ? [] : head.periods.map((period, track) =>
      element('span', {class: `key track-${track % 3}`}, [...new Set(period)].map(c => head.columns[c]).join('–')));
    this.#corner.replaceChildren(element('div', {}, ...legend), names);
    const longest = Math.max(names.length, legend.length * 12, ...this.#lanes.slice(0, 200).map(lane => this.#label(lane).length));
    this.#port.style.setProperty('--label', `min(${longest + 4}ch, 40%)`);
    if (!this.#moved) this.#view.fit(this.#extent);
    this.#scroller.resize(this.#lanes.length, head.periods.length * trackHeight + lanePadding);
  }

  select(row) {
    this.#selected = row;
    if (row && this.#activeBar?.row !== row) {
      const lane = this.#lanes.findIndex(({bars}) => bars.some(bar => bar.row === row));
      if (lane >= 0) return this.#go(lane, this.#lanes[lane].bars.findIndex(bar => bar.row === row));
    }
    this.#scroller.paint();
  }

  get #activeBar() { return this.#lanes[this.#active.lane]?.bars[this.#active.bar]; }

  #label(lane, spell = brief) { return this.#others.map(c => spell(lane.row[c])).join(' · '); }

  #move(change) {
    this.#moved = true;
    change(this.#view);
    this.#scroller.paintSoon();
  }

  #fit() {
    this.#move(view => view.fit(this.#extent));
    this.#moved = false;
  }

  // zoom closes in on the active bar if that starts in sight.
  #zoom(factor) {
    const fraction = this.#view.x(this.#activeBar?.from) / this.#view.width;
    this.#move(view => view.zoom(factor, fraction >= 0 && fraction <= 1 && document.activeElement === this.#port ? fraction : 0.5));
  }

  #go(lane, bar) {
    this.#active = {lane, bar: clamp(bar, 0, this.#lanes[lane].bars.length - 1)};
    const {from, to} = this.#activeBar ?? {};
    if (this.#view.x(from) > this.#view.width) this.#move(view => view.centre(from));
    else if (this.#view.end(to) < 0) this.#move(view => view.centre(to));
    this.#scroller.reveal(lane);
  }

  #press({key, shiftKey}) {
    const {lane, bar} = this.#active, sideways = {ArrowLeft: -1, ArrowRight: 1}[key];
    const to = stepTo(key, lane, this.#lanes.length, this.#scroller.page);
    if (to !== undefined) this.#go(to, this.#lanes[to].bars.findIndex(b => this.#view.end(b.to) > 0));
    else if (sideways && shiftKey) this.#move(view => view.pan(sideways * panStep));
    else if (sideways) this.#go(lane, bar + sideways);
    else if (key === '+' || key === '=') this.#zoom(zoomStep);
    else if (key === '-') this.#zoom(1 / zoomStep);
    else if (key === '0') this.#fit();
    else if (key === 'Enter' && this.#activeBar) this.onChoose(this.#activeBar.row);
    else return false;
    return true;
  }

  #fractionAt(event) { return (event.clientX - this.#axis.getBoundingClientRect().left) / this.#view.width; }

  #wheel(event) {
    if (event.ctrlKey || event.metaKey) this.#move(view => view.zoom(Math.exp(-clamp(event.deltaY, -50, 50) / 100), this.#fractionAt(event)));
    else if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) this.#move(view => view.pan((event.deltaX || event.deltaY) / view.width));
    else return;
    event.preventDefault();
  }

  // grab follows a pointer, which either drags the axis or chooses the bar that it went down on.
  #grab(down) {
    if (down.button !== 0 || !down.target.closest('.track, .axis')) return;
    const port = this.#port, target = this.#drawn.get(down.target.closest('.bar'));
    let x = down.clientX, dragged = false;
    port.setPointerCapture(down.pointerId);
    port.onpointermove = event => {
      dragged ||= Math.abs(event.clientX - x) > dragStart;
      if (!dragged) return;
      this.#move(view => view.pan((x - event.clientX) / view.width));
      x = event.clientX;
    };
    port.onpointerup = port.onpointercancel = event => {
      port.onpointermove = port.onpointerup = port.onpointercancel = null;
      if (dragged || !target || event.type !== 'pointerup') return;
      this.#active = {lane: target.lane, bar: target.index};
      if (target.lastFrom > target.from) this.#move(view => view.zoom(8, this.#fractionAt(down)));
      else this.onChoose(this.#activeBar.row);
    };
  }

  #draw(indices) {
    if (this.#port.hidden || !this.#axis.clientWidth) return [];
    this.#view.width = this.#axis.clientWidth;
    this.#drawAxis();
    return indices.map(i => {
      const label = this.#label(this.#lanes[i], textOf);
      return element('div', {class: 'lane', role: 'group', 'aria-label': label},
        element('div', {class: 'label', title: label, 'aria-hidden': true}, this.#label(this.#lanes[i])),
        element('div', {class: 'track', role: 'presentation'}, ...this.#groups(i).map(group => this.#bar(group))));
    });
  }

  #drawAxis() {
    const view = this.#view, {unit} = this.#head, from = view.instantAt(0), to = view.instantAt(view.width);
    const digits = unit === 'integer' || unit === 'year' ? Math.max(`${from}`.length, `${to}`.length) : 0;
    const gap = Math.max(tickGap, (digits + 3) * letter) / view.width * view.span;
    // With no finite end there is no time to show, and any dates would be made up.
    const inSight = this.#extent ? ticks(unit, from, to, gap).filter(tick => view.x(tick.at) >= 0) : [];
    this.#axis.replaceChildren(...inSight.map(({at, label, context}, i) => {
      const crowded = i === 0 && inSight[1] && inSight[1].context !== context && view.x(inSight[1].at) - view.x(at) < context.length * letter;
      // A label that the edge cut short would read as another time.
      const whole = text => view.x(at) + text.length * letter + minBar <= view.width ? text : '';
      const tick = element('div', {class: 'tick'}, element('b', {}, crowded || context === inSight[i - 1]?.context ? '' : whole(context)), whole(label));
      tick.style.left = `${view.x(at)}px`;
      return tick;
    }));
    if (!this.#extent) this.#axis.append(element('div', {class: 'tick'}, element('b', {}), 'At every time'));
    this.#port.style.setProperty('--rules', inSight.map(({at}) =>
      `linear-gradient(var(--faint), var(--faint)) ${Math.round(view.x(at))}px 0 / 1px 100% no-repeat`).join() || 'none');
  }

  // groups returns the bars of a lane that are in sight, with those that start too close to be told apart as one.
  #groups(lane) {
    const view = this.#view, first = view.instantAt(0), last = view.instantAt(view.width);
    const groups = [], growing = [], {bars} = this.#lanes[lane];
    for (let index = 0; index < bars.length && bars[index].from <= last; index++) {
      const bar = bars[index];
      if (bar.to < first) continue;
      const alone = bar.row === this.#selected || lane === this.#active.lane && index === this.#active.bar;
      const group = growing[bar.track];
      if (!alone && group && bar.from <= group.limit) {
        group.size++;
        group.mixed ||= bar.from !== group.from || bar.to !== group.to;
        group.lastFrom = bar.from;
        if (bar.to > group.to) group.to = bar.to;
        continue;
      }
      const limit = bar.from < first ? first - 1n : bar.from + BigInt(Math.floor(grain / view.width * view.span));
      groups.push({...bar, lane, index, size: 1, mixed: false, limit});
      if (!alone) growing[bar.track] = groups.at(-1);
    }
    return groups;
  }

  #bar(group) {
    const view = this.#view, {from, to, row, track, size, mixed} = group;
    // A finite end that is out of sight is drawn just beyond the edge, and an open one just inside it.
    let left = from === -Infinity ? 0 : Math.max(view.x(from), -minBar);
    let right = to === Infinity ? view.width : Math.min(view.end(to), view.width + minBar);
    const point = !mixed && from === to && right - left < 2 * minBar, least = point ? 2.5 * minBar : minBar;
    if (right - left < least) [left, right] = [(left + right - least) / 2, (left + right + least) / 2];
    const ends = [...new Set(this.#head.periods[track])].map(c => textOf(row[c]));
    const text = mixed ? count(size, 'answer') : from === to ? ends[0] : from === -Infinity && to === Infinity ? 'always' : ends.join(' to ');
    const bar = element('div', {class: `bar track-${track % 3}`, role: 'option', title: text, 'aria-label': text, 'aria-selected': size === 1 && row === this.#selected},
      element('span', {}, !mixed && right - left > text.length * letter + 40 && text));
    const active = group.lane === this.#active.lane && group.index === this.#active.bar;
    for (const [name, on] of Object.entries({'open-start': from === -Infinity, 'open-end': to === Infinity, point, many: mixed, active})) bar.classList.toggle(name, on);
    Object.assign(bar.style, {left: `${left}px`, width: `${right - left}px`, top: `${lanePadding / 2 + track * trackHeight}px`});
    this.#drawn.set(bar, group);
    return bar;
  }
}
