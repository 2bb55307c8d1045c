select 'sensor/' || id as x from sensor
where model in ('TypeJ', 'TypeK', 'TypeN', 'TypeT', 'Pt100', 'Pt1000', 'NTC', 'PTC',
  'Pyrometer', 'Thermopile', 'CapacitiveHygrometer', 'ChilledMirror', 'Psychrometer', 'CupAnemometer', 'HotWire', 'SonicAnemometer',
  'NDIR', 'Photoionisation', 'Electrochemical', 'MetalOxide', 'Pellistor')
  and exists (select 1 from reading where sensor = id and taken >= AT[2024-03-01] and taken < AT[2024-03-08]);
