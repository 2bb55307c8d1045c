// Puts the page together.
import {Answers} from './answers.js';
import * as api from './api.js';
import {complete} from './completion.js';
import {byId, Latest, problemView} from './dom.js';
import {Editor} from './editor.js';
import {markExample, showExamples, showNames} from './sidebar.js';
import {languageOf} from './syntax.js';
import {Tabs} from './tabs.js';

// The pause in typing, in milliseconds, after which the query is checked.
const pause = 300;
const draftKey = `draft ${location.pathname}`;

function start(info) {
  const editor = new Editor(changed), answers = new Answers(), tabs = new Tabs(), checking = new Latest();
  const switches = [...byId('languages').children], drafts = {};
  let timer, lastRun;

  function speak(language) {
    editor.language = language;
    for (const button of switches) button.ariaPressed = button.dataset.language === language;
    showNames(info.names, language, name => editor.add(name));
  }

  function changed() {
    const {text} = editor.query, language = languageOf(text);
    if (language !== editor.language && info.languages.includes(language)) speak(language);
    drafts[editor.language] = text;
    sessionStorage.setItem(draftKey, text);
    markExample(info.examples.findIndex(example => example.text === text));
    byId('stale').hidden = lastRun === undefined || text === lastRun;
    checking.abort();
    clearTimeout(timer);
    timer = setTimeout(check, pause);
  }

  async function check() {
    clearTimeout(timer);
    const {query} = editor, signal = checking.start();
    const {head, problems = []} = !query.text.trim() ? {} : await api.check(query, signal).catch(error => ({problems: api.problemsOf(error)}));
    if (signal.aborted) return;
    editor.mark(problems);
    tabs.follow(query, head);
  }

  async function run() {
    const {query} = editor;
    lastRun = query.text;
    byId('stale').hidden = true;
    tabs.show('answers');
    const checked = check();
    await answers.run(query, problems => {
      const current = editor.query.text === query.text;
      // Running may find more than checking does, so it has the last word.
      checked.then(() => { if (editor.query.text === query.text) editor.mark(problems); });
      return current;
    });
  }

  function open(example) {
    editor.text = example.text;
    run();
  }

  document.title = info.title ? `${info.title} · tql` : 'tql';
  byId('title').textContent = info.title;
  byId('unit').textContent = `Time in ${info.unit}s`;
  byId('notices').replaceChildren(...info.warnings.map(message => problemView({severity: 'warning', message})));
  byId('languages').hidden = info.languages.length < 2;
  for (const button of switches) {
    button.onclick = () => {
      const {language} = button.dataset;
      speak(language);
      editor.text = drafts[language] ?? info.examples.find(example => languageOf(example.text) === language)?.text ?? '';
    };
  }
  byId('run').onclick = run;
  document.addEventListener('keydown', event => {
    if (event.key !== 'Enter' || !event.ctrlKey && !event.metaKey || byId('token').open) return;
    event.preventDefault();
    run();
  });
  speak(info.languages[0]);
  complete(editor, info.names);
  showExamples(info.examples, example => {
    open(example);
    byId('query').scrollIntoView({block: 'nearest'});
  });
  // A draft is not run unasked: it may be what made its author reload the page.
  const draft = sessionStorage.getItem(draftKey), example = draft ? info.examples.find(e => e.text === draft) : info.examples[0];
  if (example) open(example);
  else editor.text = draft ?? '';
}

api.info().then(start, error => byId('notices').replaceChildren(...api.problemsOf(error).map(p => problemView(p))));
