with span as materialized (
  select id, (select min(taken) from reading where sensor = id) as lo, (select max(taken) from reading where sensor = id) as hi from sensor)
select 'sensor/' || id as x, SHOW[lo] as t_from, SHOW[hi] as t_to from span where lo is not null;
