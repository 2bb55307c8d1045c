// What all parts of the page build their elements with.

export const byId = id => document.getElementById(id);

// element makes an element. A child that is a string becomes text, never markup.
export function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) made.setAttribute(name, value);
  }
  made.append(...children.filter(Boolean));
  return made;
}

export const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

export const count = (n, noun) => `${n.toLocaleString('en')} ${noun}${n === 1 ? '' : 's'}`;

// problemView shows a problem. Its place is a button if there is a way to go there.
export function problemView(problem, go) {
  const linked = go && problem.span;
  const place = problem.place && element(linked ? 'button' : 'span', {class: 'place'}, problem.place);
  if (place && linked) place.onclick = () => go(problem.span);
  return element('div', {class: `problem ${problem.severity}`},
    element('b', {}, problem.severity === 'warning' ? 'Warning' : 'Error'), place,
    element('span', {class: 'message'}, problem.message, problem.help && element('span', {class: 'help'}, problem.help)));
}

// stepTo returns the index to which a key moves among some items, or undefined if it is another key.
export function stepTo(key, index, length, page = 10) {
  const to = {ArrowUp: index - 1, ArrowDown: index + 1, PageUp: index - page, PageDown: index + page, Home: 0, End: length - 1}[key];
  return to === undefined || length === 0 ? undefined : clamp(to, 0, length - 1);
}

// focusAmong moves the focus to one of some items, which together are one stop for the Tab key.
export function focusAmong(items, index) {
  items.forEach((item, i) => { item.tabIndex = i === index ? 0 : -1; });
  items[index].focus();
}

// A Latest lets only the last of several requests finish.
export class Latest {
  #controller;

  start() {
    this.abort();
    this.#controller = new AbortController();
    return this.#controller.signal;
  }

  abort() { this.#controller?.abort(); }
}
