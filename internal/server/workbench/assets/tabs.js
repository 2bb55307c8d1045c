// The tabs. Those of the rewritings follow the text in the editor, since they read no data.
import * as api from './api.js';
import {byId, focusAmong, Latest, problemView} from './dom.js';

export class Tabs {
  #tabs = [...byId('tabs').children];
  #latest = new Latest();
  #query;
  current = 'answers';

  constructor() {
    for (const tab of this.#tabs) tab.onclick = () => this.show(tab.dataset.tab);
    byId('tabs').onkeydown = event => {
      const shown = this.#tabs.filter(tab => !tab.hidden), at = shown.indexOf(event.target);
      const to = {ArrowLeft: at + shown.length - 1, ArrowRight: at + 1, Home: 0, End: shown.length - 1}[event.key];
      if (to === undefined) return;
      event.preventDefault();
      focusAmong(shown, to % shown.length);
      document.activeElement.click();
    };
    // Browsers give the clipboard only to pages from HTTPS or loopback.
    byId('copy').hidden = !navigator.clipboard;
    byId('copy').onclick = async () => {
      byId('copy').textContent = await navigator.clipboard.writeText(byId('rewriting-text').textContent).then(() => 'Copied', () => 'Not copied');
    };
  }

  // follow takes the query in the editor, and its head unless it has errors.
  follow(query, head) {
    this.#query = query;
    if (head) for (const tab of this.#tabs.slice(1)) tab.hidden = !head.rewritings.includes(tab.dataset.tab);
    this.show(byId(`tab-${this.current}`).hidden ? 'answers' : this.current);
  }

  async show(name) {
    const signal = this.#latest.start(), text = byId('rewriting-text'), panel = byId('rewriting');
    this.current = name;
    for (const tab of this.#tabs) {
      tab.ariaSelected = tab.dataset.tab === name;
      tab.tabIndex = tab.dataset.tab === name ? 0 : -1;
    }
    byId('answers').hidden = name !== 'answers';
    panel.hidden = name === 'answers';
    if (panel.hidden) return;
    panel.setAttribute('aria-labelledby', `tab-${name}`);
    panel.ariaBusy = true;
    text.textContent = '';
    byId('copy').textContent = 'Copy';
    const [rewriting, problems] = await api.rewriting(this.#query, name, signal).then(found => [found, []], error => ['', api.problemsOf(error)]);
    if (signal.aborted) return;
    panel.ariaBusy = false;
    text.textContent = rewriting;
    byId('rewriting-problems').replaceChildren(...problems.map(p => problemView(p)));
  }
}
