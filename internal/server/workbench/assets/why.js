// The explanation of an answer, as a tree.
import * as api from './api.js';
import {byId, element, focusAmong, Latest, problemView, stepTo} from './dom.js';
import {textOf} from './rows.js';

// So many steps are unfolded at first. A step may be a premise of many, so the whole tree can be huge.
const maxUnfolded = 100;

// A line breaks between words, and not at the hyphens of a date or after the mark of a variable.
const code = (attributes, text) => element('code', attributes, ...text.split(/( )/).map(word => word.trim() ? element('span', {}, word) : word));

function tree(steps) {
  const root = element('ul', {role: 'tree', 'aria-labelledby': 'why-title'}), stepOf = new Map(), seen = new Set();

  function node(index) {
    const step = steps[index];
    const item = element('li', {role: 'treeitem', tabindex: -1, 'aria-expanded': step.premises ? false : undefined},
      element('div', {class: 'step'},
        code({class: 'claim'}, step.claim),
        element('div', {class: 'ground'}, element('span', {class: `by ${step.by}`}, step.by),
          step.reason && step.reason !== step.claim && code({}, step.reason), step.place && element('span', {class: 'place'}, step.place))));
    stepOf.set(item, step);
    if (!seen.has(index) && seen.add(index).size <= maxUnfolded) unfold(item, true);
    return item;
  }

  function unfold(item, open) {
    const {premises} = stepOf.get(item);
    if (!premises) return;
    item.ariaExpanded = open;
    item.children[1]?.remove();
    if (open) item.append(element('ul', {role: 'group'}, ...premises.map(node)));
  }

  const items = () => [...root.querySelectorAll('li')];
  const focus = item => item && focusAmong(items(), items().indexOf(item));
  root.onclick = event => {
    const item = event.target.closest('.step')?.parentElement;
    if (!item || !getSelection().isCollapsed) return;
    unfold(item, item.ariaExpanded === 'false');
    focus(item);
  };
  root.onkeydown = event => {
    const item = event.target, open = item.ariaExpanded === 'true', all = items();
    const to = stepTo(event.key, all.indexOf(item), all.length);
    if (to !== undefined) focus(all[to]);
    else if (event.key === 'ArrowRight' && open) focus(item.querySelector('li'));
    else if (event.key === 'ArrowLeft' && !open) focus(item.parentElement.closest('li'));
    else if (['ArrowLeft', 'ArrowRight', 'Enter', ' '].includes(event.key)) unfold(item, !open);
    else return;
    event.preventDefault();
  };
  root.append(node(0));
  root.firstChild.tabIndex = 0;
  return root;
}

export class Why {
  #panel = byId('why');
  #latest = new Latest();
  #opener;

  constructor(onClose) {
    this.onClose = onClose;
    const leave = () => { this.close(); this.#opener.focus(); };
    byId('why-close').onclick = leave;
    byId('outcome').addEventListener('keydown', event => { if (event.key === 'Escape' && !this.#panel.hidden) leave(); });
  }

  close() {
    this.#latest.abort();
    this.#panel.hidden = true;
    this.onClose();
  }

  async open(query, row) {
    const signal = this.#latest.start(), body = byId('why-body');
    const answer = element('p', {class: 'answer'}, row.map(textOf).join(' · '));
    if (!this.#panel.contains(document.activeElement)) this.#opener = document.activeElement;
    this.#panel.hidden = false;
    body.replaceChildren(answer, element('p', {}, 'Looking for the reasons…'));
    body.focus();
    const parts = await api.explain(query, row, signal).then(
      ({steps, notes = []}) => [...steps?.length ? [tree(steps)] : [], ...notes.map(note => element('p', {}, note))],
      error => [element('div', {role: 'alert'}, ...api.problemsOf(error).map(p => problemView(p)))]);
    if (signal.aborted) return;
    body.replaceChildren(...parts[0]?.matches('ul') ? [] : [answer], ...parts);
    if (document.activeElement === body) body.querySelector('li')?.focus({preventScroll: true});
    this.#panel.scrollIntoView({block: 'nearest'});
  }
}
