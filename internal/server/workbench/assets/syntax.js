// As much of the two languages as it takes to colour a query and to add to it. The server does the parsing.

export const keywords = ('SELECT DISTINCT WHERE ASK CONSTRUCT PREFIX BASE OPTIONAL UNION MINUS FILTER NOT EXISTS BIND AS VALUES ' +
  'GROUP ORDER BY HAVING ASC DESC LIMIT OFFSET COUNT AT DURING OCCURS MAXINT MINTIME MAXTIME').split(' ');

const token = new RegExp([
  /(?<comment>#.*)/, /(?<string>"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?)/, /(?<iri><[^\s<>"?=][^\s<>"]*>)/,
  /(?<variable>[?$][\p{L}\p{N}_]*)/u, /(?<number>\d[\d:TZ-]*(?:\.\d+Z?)?)/, /(?<keyword>:-)/, /(?<word>[\p{L}_:][\p{L}\p{N}_:-]*)/u,
].map(part => part.source).join('|'), 'gu');

export function* tokens(text, language) {
  for (const match of text.matchAll(token)) {
    let kind = Object.keys(match.groups).find(name => match.groups[name] !== undefined);
    if (kind === 'word' && language === 'sparql' && keywords.includes(match[0].toUpperCase())) kind = 'keyword';
    yield {kind, from: match.index, to: match.index + match[0].length};
  }
}

// skeleton blanks out comments, strings and IRIs, so that the signs that are left are the query's own.
const skeleton = text => text.replace(token, (match, comment, string, iri) =>
  comment ? ' '.repeat(match.length) : string || iri ? '_'.repeat(match.length) : match);

// languageOf returns the language that a text shows, if it does yet.
export function languageOf(text) {
  const bare = skeleton(text);
  if (/[)\w]\s*:-/.test(bare) && !bare.includes('{')) return 'cq';
  if (/\{|^\s*(select\s+[?*(d]|construct\s)/i.test(bare)) return 'sparql';
}

function variablesFor(text) {
  const bare = skeleton(text), used = bare.match(/\?[\p{L}\p{N}_]+/gu) ?? [];
  let object = '?y';
  for (let i = 2; used.includes(object); i++) object = `?y${i}`;
  const body = bare.slice(Math.max(0, bare.search(/:-|\{/)));
  return {
    subject: body.match(/[({]\s*(\?[\p{L}\p{N}_]+)/u)?.[1] ?? '?x',
    time: (bare.match(/\[\s*(\?[\p{L}\p{N}_]+)\s*\]/u) ?? body.match(/,\s*(\?[\p{L}\p{N}_]+)\s*\)/u))?.[1] ?? '?t',
    object,
  };
}

// pattern returns an atom or a triple for a name, which shares its subject and its time with the query.
export function pattern(name, language, text) {
  const {subject, object, time} = variablesFor(text);
  if (language === 'cq') return `${name.cq}(${subject}, ${name.role ? `${object}, ` : ''}${time})`;
  return name.role ? `${subject} ${name.sparql} ${object}` : `${subject} a ${name.sparql}`;
}

// addition returns where to insert what, so that the query also asks for a name and stays well formed.
export function addition(name, language, text, caret) {
  const bare = skeleton(text), added = pattern(name, language, text);
  if (!bare.trim()) {
    const head = name.role ? ['?x', '?y'] : ['?x'], start = /[^\n]$/.test(text) ? '\n' : '';
    return [text.length, start + (language === 'cq' ? `q(${head.join(', ')}, [?t]) :- ${added}.\n`
      : `SELECT ${head.join(' ')} ?from ?to WHERE {\n  { ${added} } MAXINT [?from, ?to]\n}\n`)];
  }
  // The parts that can be added to are the bodies of rules, and the innermost blocks that match data.
  const parts = [...bare.matchAll(language === 'cq' ? /:-(?:[^.]|\.(?=\w))*/g : /(?<!(?:construct|values[^{}]*)\s*)\{[^{}]*(?=\}|$)/gi)];
  const part = parts.findLast(p => p.index <= caret) ?? parts[0];
  if (!part) return [caret, added];
  const content = part[0].trimEnd(), separator = /(:-|[,{.])$/.test(content) ? ' ' : language === 'cq' ? ', ' : ' . ';
  return [part.index + content.length, separator + added];
}
