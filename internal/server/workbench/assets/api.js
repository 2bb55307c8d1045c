// The calls to the server. Addresses are relative, so that the page works under any path.
import {byId} from './dom.js';

// A Failure is a reply with problems in the place of a result.
class Failure extends Error {
  constructor(problems) {
    super(problems[0].message);
    this.problems = problems;
  }
}

export const problemsOf = error => error.problems ?? [{severity: 'error', message: error.message}];

const tokenKey = `token ${location.pathname}`;
let asking;

// askToken resolves to whether a token was given. Requests that are refused together share one question.
function askToken(refused) {
  asking ??= new Promise(resolve => {
    const dialog = byId('token'), input = byId('token-text');
    byId('token-note').textContent = refused ? 'That token was refused. Try again.' : 'It is kept until you close this tab.';
    dialog.onclose = () => {
      const given = dialog.returnValue === 'given';
      if (given) sessionStorage.setItem(tokenKey, input.value.trim());
      input.value = '';
      asking = undefined;
      resolve(given);
    };
    dialog.returnValue = '';
    dialog.querySelector('button').value = 'given';
    dialog.showModal();
  });
  return asking;
}

async function send(path, options) {
  for (;;) {
    const token = sessionStorage.getItem(tokenKey);
    const headers = {...options.headers, ...token && {Authorization: `Bearer ${token}`}};
    const response = await fetch(path, {...options, headers}).catch(() => { throw new Error('the server cannot be reached'); });
    if (response.ok) return response;
    const refusal = (await response.text()).trim().replace(/^error: /, '');
    if (response.status !== 401) throw new Error(refusal || `the server answered with status ${response.status}`);
    if (token === sessionStorage.getItem(tokenKey) && !await askToken(token)) {
      throw new Error('this server needs a token; reload the page to give it');
    }
  }
}

const post = (route, request, signal) =>
  send(`api/${route}`, {method: 'POST', headers: {'Content-Type': 'application/json'}, body: JSON.stringify(request), signal});

async function field(response, name) {
  const reply = await (await response).json();
  if (!(name in reply)) throw new Failure(reply.problems);
  return reply[name];
}

export const info = () => field(send('api/info', {}), 'info');
export const check = async (query, signal) => (await post('check', query, signal)).json();
export const rewriting = (query, to, signal) => field(post('rewriting', {...query, to}, signal), 'rewriting');
export const explain = (query, row, signal) => field(post('explain', {...query, row}, signal), 'explanation');

// run passes on the head and the rows as they come. It returns only if the server said that it had sent them all.
export async function run(query, signal, onHead, onRows) {
  const reader = (await post('run', query, signal)).body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '', received = 0;
  for (;;) {
    const {value, done} = await reader.read().catch(() => ({done: true}));
    signal.throwIfAborted();
    if (done) throw new Error('the connection was cut before the last answer');
    const lines = (rest + value).split('\n');
    rest = lines.pop();
    const records = lines.map(line => JSON.parse(line));
    if (records[0]?.head) onHead(records.shift());
    const last = Array.isArray(records.at(-1)) ? undefined : records.pop();
    received += records.length;
    onRows(records);
    if (last?.problems) throw new Failure(last.problems);
    if (last && last.end.rows !== received) throw new Error('some answers were lost on the way');
    if (last) return last.end;
  }
}

// download asks the query again, for all its answers, and saves them only if they all arrive.
export async function download(query, format, name, signal) {
  const response = await send(query.language === 'sparql' ? 'sparql' : 'query',
    {method: 'POST', body: new URLSearchParams({query: query.text, format}), signal});
  const blob = await response.blob().catch(() => { throw new Error('the download was cut short, so nothing was saved'); });
  const link = Object.assign(document.createElement('a'), {href: URL.createObjectURL(blob), download: name});
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
