// A row is an array of cells, each with a text, and perhaps a term and an instant.

const unbounded = new Map([['-9223372036854775808', -Infinity], ['9223372036854775807', Infinity]]);

// instantOf returns a BigInt, an infinity, which compares with one, or undefined.
export const instantOf = cell => cell.instant === undefined ? undefined : unbounded.get(cell.instant) ?? BigInt(cell.instant);

export const isOpen = cell => unbounded.has(cell.instant);

export const textOf = cell => isOpen(cell) ? (instantOf(cell) < 0 ? '−∞' : '∞') : cell.text;

export const compare = (a, b) => a < b ? -1 : a > b ? 1 : 0;

// sortKey puts what is unbound first, then times and numbers by value, then text.
function sortKey(cell) {
  if (cell.instant !== undefined) return [1, instantOf(cell)];
  if (/^[+-]?\d+$/.test(cell.text)) return [1, BigInt(cell.text)];
  if (/^[+-]?\d*\.?\d+(e[+-]?\d+)?$/i.test(cell.text)) return [1, Number(cell.text)];
  return [cell.text ? 2 : 0, cell.text.toLowerCase()];
}

// arrange returns the rows that contain every word of a filter, in an order if there is one.
export function arrange(rows, filter, order) {
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  const kept = words.length === 0 ? rows.slice() : rows.filter(row => {
    const text = row.map(textOf).join(' ').toLowerCase();
    return words.every(word => text.includes(word));
  });
  if (!order) return kept;
  const keys = kept.map(row => sortKey(row[order.column]));
  return [...kept.keys()].sort((a, b) => order.sign * (keys[a][0] - keys[b][0] || compare(keys[a][1], keys[b][1]))).map(i => kept[i]);
}

// Terms that differ may look alike, and must not share a lane.
const identity = ({text, term}) => term ? `${term.kind} ${term.datatype} ${term.language} ${term.text.length} ${term.text}` : `${text.length} ${text}`;

// lanesOf groups rows by their columns that are no times. A lane has a bar for each period of each of its rows,
// in order of their starts, and a bar's track says which of the head's periods it is.
export function lanesOf(rows, head) {
  const others = [...head.columns.keys()].filter(c => !head.periods.flat().includes(c));
  const lanes = new Map();
  let first = Infinity, last = -Infinity, openStart = false, openEnd = false;
  for (const row of rows) {
    const key = others.map(c => identity(row[c])).join();
    let lane = lanes.get(key);
    if (!lane) lanes.set(key, lane = {row, bars: []});
    head.periods.forEach(([start, end], track) => {
      const from = instantOf(row[start]), to = instantOf(row[end]);
      if (from === undefined || to === undefined || from > to || from === Infinity || to === -Infinity) return;
      lane.bars.push({from, to, track, row});
      openStart ||= from === -Infinity;
      openEnd ||= to === Infinity;
      for (const t of [from, to]) {
        if (typeof t !== 'bigint') continue;
        if (t < first) first = t;
        if (t > last) last = t;
      }
    });
  }
  for (const lane of lanes.values()) lane.bars.sort((a, b) => compare(a.from, b.from));
  return {lanes: [...lanes.values()], others, extent: first <= last ? {first, last, openStart, openEnd} : undefined};
}
