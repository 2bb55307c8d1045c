// Runs a query, and keeps the table, the timeline and the explanation in step with its answers.
import * as api from './api.js';
import {byId, count, element, Latest, problemView} from './dom.js';
import {arrange} from './rows.js';
import {Table} from './table.js';
import {Timeline} from './timeline.js';
import {Why} from './why.js';

// The pause in typing, in milliseconds, after which the filter is applied.
const filterPause = 150;

const notice = text => element('div', {class: 'problem warning'}, text);

const downloadOf = head => head.form === 'construct' ? ['Turtle', 'turtle', 'triples.ttl'] : ['CSV', 'csv-safe', 'answers.csv'];

export class Answers {
  #table = new Table(row => this.#explain(row), column => this.#sort(column));
  #timeline = new Timeline(row => this.#explain(row));
  #why = new Why(() => this.#select(undefined));
  #running = new Latest();
  #rows = [];
  #query; #head; #order; #timer;
  // What the last painting took, in milliseconds. The next waits several times as long, so that the page stays responsive.
  #cost = 0;

  constructor() {
    byId('filter').oninput = () => {
      this.#rewind();
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#paint(), filterPause);
    };
    byId('download').onclick = () => this.#download();
    byId('cancel').onclick = () => {
      this.#running.abort();
      byId('run').focus();
      this.#stop('cancelled', 'Cancelled', []);
    };
  }

  // run offers onProblems the warnings, and errors with a place in the query. It shows those errors itself if that returns false.
  async run(query, onProblems) {
    const signal = this.#running.start(), started = performance.now();
    [this.#query, this.#head, this.#order, this.#rows, this.#cost] = [query, undefined, undefined, [], 0];
    byId('filter').value = '';
    this.#why.close();
    this.#report('running', 'Running…', []);
    try {
      const {rows, capped} = await api.run(query, signal, ({head, problems = []}) => {
        this.#head = head;
        this.#table.start(head);
        this.#timeline.start(head);
        this.#rewind();
        byId('format').textContent = downloadOf(head)[0];
        onProblems(problems);
      }, rows => {
        for (const row of rows) this.#rows.push(row);
        this.#paintSoon();
      });
      const took = `in ${((performance.now() - started) / 1000).toFixed(2)} s`;
      if (capped) {
        this.#report('capped', `The first ${count(rows, 'answer')}, ${took}`, [notice(
          `There are more answers than the ${rows.toLocaleString('en')} that this page keeps. Sorting, the filter and the timeline see only these. The download has them all.`)]);
      } else {
        this.#report('done', `${this.#head.form === 'ask' ? 'Answered' : count(rows, 'answer')} ${took}`, []);
      }
    } catch (error) {
      if (signal.aborted) return;
      const problems = api.problemsOf(error), placed = problems.some(p => p.span) && onProblems(problems);
      this.#stop('failed', 'Failed', placed ? [] : problems.map(p => problemView(p)));
    }
  }

  #stop(state, status, views) {
    const some = this.#rows.length > 0;
    this.#report(state, some ? `${status}: incomplete` : status,
      some ? [...views, notice(`The result is incomplete: the query stopped after ${count(this.#rows.length, 'answer')}.`)] : views);
  }

  #report(state, status, views) {
    byId('results').dataset.state = state;
    byId('status').textContent = status;
    byId('banner').replaceChildren(...views);
    byId('cancel').disabled = state !== 'running';
    this.#paint();
  }

  #paintSoon() { this.#timer ??= setTimeout(() => this.#paint(), 50 + 4 * this.#cost); }

  #paint() {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const started = performance.now(), {state} = byId('results').dataset, all = this.#rows.length;
    const rows = arrange(this.#rows, byId('filter').value, this.#order);
    byId('tools').hidden = byId('table').hidden = all === 0;
    byId('matches').textContent = rows.length < all ? `${rows.length.toLocaleString('en')} of ${all.toLocaleString('en')}` : '';
    byId('hint').textContent = rows.length > 0 ? 'Click an answer to see why it holds.' : all > 0 ? 'No answer matches the filter.'
      : state === 'done' ? 'The query has no answers.' : state === 'failed' && !byId('banner').firstChild ? 'The query did not run, because of an error in it.' : '';
    if (state === 'running' && all > 0) byId('status').textContent = `Running… ${count(all, 'answer')} so far`;
    byId('timeline').hidden = !this.#head;
    if (this.#head) {
      this.#timeline.show(rows);
      this.#table.show(rows, this.#order);
    }
    this.#cost = performance.now() - started;
  }

  // sort goes from ascending to descending, and back to the order in which the answers came.
  #sort(column) {
    this.#order = this.#order?.column !== column ? {column, sign: 1} : this.#order.sign > 0 ? {column, sign: -1} : undefined;
    this.#rewind();
    this.#paint();
  }

  #rewind() {
    this.#table.rewind();
    this.#timeline.rewind();
  }

  #select(row) {
    this.#table.select(row);
    this.#timeline.select(row);
  }

  #explain(row) {
    this.#why.open(this.#query, row);
    this.#select(row);
  }

  async #download() {
    const button = byId('download'), [, format, name] = downloadOf(this.#head);
    if (button.ariaBusy === 'true') return;
    button.ariaBusy = true;
    await api.download(this.#query, format, name).catch(error => byId('banner').append(...api.problemsOf(error).map(p => problemView(p))));
    button.ariaBusy = false;
  }
}
