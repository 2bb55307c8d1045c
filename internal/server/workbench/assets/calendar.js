// The ticks of a time axis. Instants are BigInts that count in the data's unit, and go far beyond what Date holds.

const second = 1000n, minute = 60n * second, hour = 60n * minute, day = 24n * hour;
// The calendar repeats every 400 years.
const cycle = 146097n * day;
const lengths = {millisecond: 1n, second, day, month: cycle / 4800n, year: cycle / 400n};
const monthNames = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

export const floorDiv = (a, b) => a / b - (a % b < 0n ? 1n : 0n);

// civil returns the year of a moment in milliseconds, and a Date that has the rest of it.
function civil(moment) {
  const cycles = floorDiv(moment, cycle), date = new Date(Number(moment - cycles * cycle));
  return {year: BigInt(date.getUTCFullYear()) + cycles * 400n, date};
}

function startOf(instant, unit) {
  if (unit === 'year') return startOf(instant * 12n, 'month');
  if (unit !== 'month') return instant * lengths[unit];
  const cycles = floorDiv(instant - 2000n * 12n, 4800n);
  return BigInt(Date.UTC(2000, Number(instant - 2000n * 12n - cycles * 4800n))) + cycles * cycle;
}

function containing(moment, unit) {
  if (unit !== 'year' && unit !== 'month') return floorDiv(moment, lengths[unit]);
  const {year, date} = civil(moment);
  return unit === 'year' ? year : year * 12n + BigInt(date.getUTCMonth());
}

// round returns the least of 1, 2, 5, 10, 20 and so on that is no less than a number.
function round(least) {
  for (let power = 1n; ; power *= 10n) {
    for (const digit of [1n, 2n, 5n]) if (digit * power >= least) return digit * power;
  }
}

const steps = [
  ...[1n, 2n, 5n, 10n, 20n, 50n, 100n, 200n, 500n].map(n => ['millisecond', n]),
  ...[1n, 2n, 5n, 15n, 30n, 60n, 120n, 300n, 900n, 1800n, 3600n, 10800n, 21600n, 43200n].map(n => ['second', n]),
  ...[1n, 2n, 7n, 14n].map(n => ['day', n]), ...[1n, 3n, 6n].map(n => ['month', n]),
];

// labels returns what is written at a tick, and what it shares with its neighbours.
function labels(moment, unit, step) {
  const {year, date} = civil(moment), month = monthNames[date.getUTCMonth()], time = date.toISOString().slice(11, 23);
  const today = `${date.getUTCDate()} ${month}`;
  switch (unit) {
    case 'year': return [`${year}`, ''];
    case 'month': return [month, `${year}`];
    case 'day': return [today, `${year}`];
    case 'second': return [time.slice(0, step < 60n ? 8 : 5), `${today} ${year}`];
    default: return [time.slice(6), `${today} ${year} ${time.slice(0, 5)}`];
  }
}

// multiples returns the numbers from one to another that are a whole number of steps from an origin.
function multiples(from, to, step, origin = 0n) {
  const found = [];
  for (let n = floorDiv(from - origin, step) * step + origin; n <= to; n += step) found.push(n);
  return found;
}

// ticks returns round instants from about one instant to another, which are about a gap or more apart.
export function ticks(unit, from, to, gap) {
  if (unit === 'integer') return multiples(from, to, round(gap)).map(at => ({at, label: `${at}`, context: ''}));
  const least = gap * Number(lengths[unit]);
  const [by, step] = steps.find(([u, n]) => lengths[u] >= lengths[unit] && lengths[u] * n >= least) ?? ['year', round(least / Number(lengths.year))];
  const [first, last] = [from, to].map(instant => containing(startOf(instant, unit), by));
  const monday = 4n;
  return multiples(first, last, step, by === 'day' ? monday : 0n).map(n => {
    const moment = startOf(n, by), [label, context] = labels(moment, by, step);
    return {at: containing(moment, unit), label, context};
  });
}
