// The examples and the names.
import {matching, sortOf} from './completion.js';
import {byId, count, element, focusAmong, stepTo} from './dom.js';

const maxNames = 200;

function offer(list, items, view, choose) {
  const buttons = items.map((item, i) => {
    const button = element('button', {tabindex: i === 0 ? 0 : -1}, ...view(item));
    button.onclick = () => choose(item);
    return button;
  });
  list.replaceChildren(...buttons);
  list.onkeydown = event => {
    const to = stepTo(event.key, buttons.indexOf(event.target), buttons.length);
    if (to === undefined) return;
    event.preventDefault();
    focusAmong(buttons, to);
  };
}

export function showExamples(examples, choose) {
  offer(byId('examples'), examples, example => [element('span', {title: example.title}, example.title)], choose);
}

export function markExample(index) {
  [...byId('examples').children].forEach((button, i) => { button.ariaCurrent = i === index; });
}

export function showNames(names, language, choose) {
  const search = byId('search'), list = byId('names');
  search.oninput = () => {
    const found = matching(names, language, search.value.trim());
    offer(list, found.slice(0, maxNames), name => [
      element('code', {title: name[language]}, name[language]),
      element('small', name.stated ? {class: 'stated', title: 'The data has facts about it'} : {}, sortOf(name, language)),
    ], choose);
    byId('names-note').textContent = found.length === 0 ? 'No name matches.'
      : found.length > maxNames ? `Search to see the other ${count(found.length - maxNames, 'name')}.` : 'Those with a dot have facts.';
  };
  search.onkeydown = event => {
    if (event.key === 'Enter') list.firstChild?.click();
    else if (event.key === 'ArrowDown') list.firstChild?.focus();
    else return;
    event.preventDefault();
  };
  search.oninput();
}
