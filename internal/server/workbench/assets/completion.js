// Offers names, variables and keywords for the word that is being typed.
import {byId, clamp, element} from './dom.js';
import {keywords, pattern, tokens} from './syntax.js';

const maxOffers = 8;

export const sortOf = (name, language) => (language === 'cq' ? ['concept', 'role'] : ['class', 'property'])[+name.role];

// matching returns the names that contain a text, and first those whose local part starts with it.
export function matching(names, language, text) {
  const sought = text.toLowerCase(), first = [], others = [];
  for (const name of names) {
    const spelling = name[language].toLowerCase(), at = spelling.indexOf(sought);
    if (spelling && at >= 0) (at === 0 || ':/#'.includes(spelling[at - 1]) ? first : others).push(name);
  }
  return [...first, ...others];
}

function offersFor({text, language}, word, names) {
  const typed = text.slice(word.from, word.to);
  if (word.kind === 'variable') {
    const variables = [...tokens(text, language)].filter(t => t.kind === 'variable' && t.from !== word.from).map(t => text.slice(t.from, t.to));
    return [...new Set(variables)].filter(v => v.startsWith(typed)).map(label => ({label, sort: 'variable'}));
  }
  // One letter is too little to go by, and in SPARQL "a" is a whole word.
  if (word.kind !== 'word' || typed.length < 2 && typed !== ':') return [];
  const whole = language === 'cq' && text[word.to] !== '(';
  return [
    ...(language === 'sparql' ? keywords : []).filter(k => k.startsWith(typed.toUpperCase())).map(label => ({label, sort: 'keyword'})),
    ...matching(names, language, typed).slice(0, maxOffers)
      .map(name => ({label: name[language], sort: sortOf(name, language), text: whole ? pattern(name, language, text) : undefined})),
  ];
}

export function complete(editor, names) {
  const {area} = editor, list = byId('completions');
  let offers = [], chosen = 0, word;

  function show(shown, index = 0) {
    [offers, chosen] = [shown, index];
    list.hidden = offers.length === 0;
    list.replaceChildren(...offers.map((offer, i) => {
      const item = element('li', {role: 'option', id: `offer-${i}`, 'aria-selected': i === chosen}, offer.label, element('small', {}, offer.sort));
      item.onmousedown = event => { event.preventDefault(); accept(offer); };
      return item;
    }));
    if (list.hidden) return area.removeAttribute('aria-activedescendant');
    area.setAttribute('aria-activedescendant', `offer-${chosen}`);
    const box = editor.boxAt(word.from);
    list.style.left = `${clamp(box.left - 10, 4, document.documentElement.clientWidth - list.offsetWidth - 4)}px`;
    list.style.top = `${box.bottom + 4}px`;
  }

  function accept(offer) {
    editor.replace(word.from, word.to, offer.text ?? offer.label);
    show([]);
  }

  area.addEventListener('input', event => {
    const typing = event.data?.length === 1 || event.inputType === 'deleteContentBackward' && !list.hidden;
    word = typing && [...tokens(area.value, editor.language)].find(t => t.to === area.selectionStart);
    const found = word ? offersFor(editor.query, word, names) : [];
    // After a word that is complete, Enter starts a new line.
    show(found.some(offer => (offer.text ?? offer.label) === area.value.slice(word.from, word.to)) ? [] : found.slice(0, maxOffers));
  });
  area.addEventListener('keydown', event => {
    if (list.hidden || event.isComposing || event.key === 'Shift') return;
    const step = {ArrowDown: 1, ArrowUp: offers.length - 1}[event.key];
    if (event.ctrlKey || event.metaKey || /^(Arrow(Left|Right)|Home|End|Page)/.test(event.key)) return show([]);
    if (step !== undefined) show(offers, (chosen + step) % offers.length);
    else if (event.key === 'Enter' || event.key === 'Tab' && !event.shiftKey) accept(offers[chosen]);
    else if (event.key === 'Escape') show([]);
    else return;
    event.preventDefault();
    event.stopPropagation();
  });
  for (const type of ['blur', 'pointerdown']) area.addEventListener(type, () => show([]));
}
