select distinct 'sensor/' || r.sensor as x, r.level, SHOW[r.taken] as t
from service s join reading r on r.sensor = s.sensor and r.taken between s.starts and coalesce(s.ends, AT[9999-12-31]);
