select distinct 'sensor/' || a.sensor as x, SHOW[a.raised] as u
from sensor join service s on s.sensor = id
  join alarm a on a.sensor = id and a.raised > s.starts and a.raised <= coalesce(LATER[s.ends, 86400], AT[9999-12-31])
where model not in ('Damper', 'Pump', 'Valve');
