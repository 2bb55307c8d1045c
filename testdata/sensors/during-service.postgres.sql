-- Without the OFFSET, the planner hashes the whole of reading.
select distinct 'sensor/' || s.sensor as x, r.level, SHOW[r.taken] as t
from service s, lateral (
  select level, taken from reading where sensor = s.sensor and taken between s.starts and coalesce(s.ends, 'infinity') offset 0) r;
