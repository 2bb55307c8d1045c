package bench

import (
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"example.org/tql/internal/testkit"
)

var sensorQueries = []string{"after-service", "all-online", "during-service", "heard", "suspect", "thermometers"}

// sensorScript makes sensors that each report every few hours, 500 times on average, from some day in early 2024.
func sensorScript(tb testing.TB, sensors int) []string {
	const newYear, hour, day, longest = 1_704_067_200, 3600, 86_400, 800
	mapping, err := os.ReadFile(filepath.Join(testkit.Root(), "testdata", "sensors", "mapping.yaml"))
	testkit.Must(tb, err)
	models := regexp.MustCompile(`model = ('\w+')`).FindAllStringSubmatch(string(mapping), -1)
	random, rows := rand.New(rand.NewPCG(2, 2)), tables{}
	for n := range longest {
		rows.add("number", "%d", n)
	}
	for id := range sensors {
		start, every, readings := newYear+random.IntN(90*day), 2*hour+random.IntN(2*hour), 200+random.IntN(longest-200)
		rows.add("sensor", "%d, %s", id, models[random.IntN(len(models))][1])
		if random.IntN(50) > 0 {
			rows.add("run", "%d, %d, %d, %d", id, start, every, readings)
		}
		for range random.IntN(3) {
			if from := start + random.IntN(every*readings); random.IntN(100) == 0 {
				rows.add("service", "%d, FROM_UNIX[%d], NULL", id, from)
			} else {
				rows.add("service", "%d, FROM_UNIX[%d], FROM_UNIX[%d]", id, from, from+random.IntN(day))
			}
		}
		for range random.IntN(2) * random.IntN(20) {
			rows.add("alarm", "%d, FROM_UNIX[%d]", id, start+random.IntN(every*readings+10*day))
		}
	}
	return slices.Concat([]string{
		"CREATE TABLE number (n INTEGER)", "CREATE TABLE run (sensor INTEGER, starts BIGINT, every INTEGER, readings INTEGER)",
		"CREATE TABLE sensor (id INTEGER PRIMARY KEY, model TEXT NOT NULL)",
		"CREATE TABLE reading (sensor INTEGER NOT NULL, taken MOMENT NOT NULL, level INTEGER NOT NULL)",
		"CREATE TABLE alarm (sensor INTEGER NOT NULL, raised MOMENT NOT NULL)",
		"CREATE TABLE service (sensor INTEGER NOT NULL, starts MOMENT NOT NULL, ends MOMENT)",
	}, rows.inserts(), []string{
		// Readings arrive in the order of time, so those of one sensor lie far apart.
		"INSERT INTO reading SELECT sensor, FROM_UNIX[starts + every * n], (sensor + 37 * n) % 100 FROM run, number WHERE n < readings ORDER BY 2, 1",
		"CREATE INDEX reading_key ON reading (sensor, taken)", "CREATE INDEX alarm_key ON alarm (sensor, raised)", "CREATE INDEX service_key ON service (sensor, starts)",
		"DROP TABLE run", "DROP TABLE number",
	})
}

// sensorEngines has SQLite twice, since its users keep moments as numbers or as text.
func sensorEngines() map[string]engine {
	const layout = "strftime('%Y-%m-%dT%H:%M:%SZ', "
	return map[string]engine{"postgres": engines["postgres"], "sqlite": engines["sqlite"], "sqlite-text": {"sqlite", createSQLite, "TEXT", "", map[string]string{
		"FROM_UNIX": layout + "$1, 'unixepoch')", "AT": "'$1'", "LATER": layout + "$1, '+$2 seconds')", "SHOW": "$1",
	}}}
}

func TestSensorQueriesGiveTheExpertsRows(t *testing.T) {
	for name, e := range sensorEngines() {
		t.Run(name, func(t *testing.T) { newWorkload(t, "sensors", e, sensorScript(t, 60)).checkRows(t, sensorQueries) })
	}
}

func BenchmarkSensors(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(sensorEngines())) {
		b.Run(name, func(b *testing.B) {
			newWorkload(b, "sensors", sensorEngines()[name], sensorScript(b, 3000)).besideTheExpert(b, sensorQueries)
		})
	}
}
