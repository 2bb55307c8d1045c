with span as materialized (
  select sensor, LATER[min(raised), 1] as since,
    (select min(taken) from reading r where r.sensor = a.sensor) as lo, (select max(taken) from reading r where r.sensor = a.sensor) as hi
  from alarm a group by sensor)
select 'sensor/' || sensor as x, SHOW[case when since > lo then since else lo end] as t_from, SHOW[hi] as t_to from span where since <= hi;
