package bench

import (
	"bufio"
	"bytes"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/postgres"
)

// startCluster runs the example's servers until the test ends, and returns the URLs of the sharded and the single database.
func startCluster(t *testing.T) (sharded, single string) {
	// The script stops the servers when cat ends, which it does even if the test crashes.
	cmd := exec.Command(filepath.Join(testkit.Root(), "examples", "sharded", "cluster.sh"), "sh", "-c", `echo "$SHARDED $SINGLE $PGPASSWORD"; cat`)
	var log bytes.Buffer
	cmd.Stderr = &log
	input, err := cmd.StdinPipe()
	testkit.Must(t, err)
	output, err := cmd.StdoutPipe()
	testkit.Must(t, err)
	testkit.Must(t, cmd.Start())
	var password string
	if _, err := fmt.Fscanln(bufio.NewReader(output), &sharded, &single, &password); err != nil {
		err = errors.Join(err, input.Close(), cmd.Wait())
		if strings.Contains(log.String(), "PostgreSQL is not installed") && os.Getenv("TQL_TEST_STRICT") != "1" {
			t.Skip(&log)
		}
		t.Fatal(err, &log)
	}
	t.Cleanup(func() { testkit.Must(t, errors.Join(input.Close(), cmd.Wait())) })
	withPassword := strings.NewReplacer("@", ":"+password+"@")
	return withPassword.Replace(sharded), withPassword.Replace(single)
}

// A planNode is a step of PostgreSQL's plan.
type planNode struct {
	Relations string
	Plans     []planNode
}

// shippedAggregates returns the partitions that a shard aggregates itself.
func shippedAggregates(t *testing.T, db *sql.DB, statement string) (partitions []string) {
	var text []byte
	testkit.Must(t, db.QueryRowContext(t.Context(), "EXPLAIN (FORMAT JSON) "+statement).Scan(&text))
	var plans []struct{ Plan planNode }
	testkit.Must(t, json.Unmarshal(text, &plans))
	for queue := []planNode{plans[0].Plan}; len(queue) > 0; queue = append(queue[1:], queue[0].Plans...) {
		if rest, found := strings.CutPrefix(queue[0].Relations, "Aggregate on ("); found {
			partitions = append(partitions, strings.Fields(rest)[0])
		}
	}
	slices.Sort(partitions)
	return partitions
}

func TestStaffQueriesOnShards(t *testing.T) {
	sharded, single := startCluster(t)
	w, reference := openWorkload(t, "staff", engines["postgres"], sharded, postgres.Connect(t, sharded)), postgres.Connect(t, single)

	payslips := []string{"payslip_0", "payslip_1"}
	shipped := map[string][]string{
		"lecturers": payslips, "on-leave": payslips, "promoted": payslips, "supervisors": {"appointment_0", "appointment_1", "meeting_0", "meeting_1", "payslip_0", "payslip_1"},
		"mothers": {"birth_0", "birth_1"},
	}
	for _, name := range staffQueries {
		t.Run(name, func(t *testing.T) {
			routes, statement := w.routes(t, name), w.emitted(t, name, true)
			race(t, append([]route{scriptRoute(t, "one server", reference, w.file(t, name+".expert.sql").Text)}, routes[2:]...))
			if want, ok := shipped[name]; ok {
				if diff := cmp.Diff(want, shippedAggregates(t, w.db, statement)); diff != "" {
					t.Errorf("aggregates on the shards (-want +got):\n%s", diff)
				}
			}
			// A constant in the place of the key leaves one shard, and no key to keep.
			if name != "one-person" {
				checkKeyIsKept(t, statement)
			}
		})
	}
}

// keyed has each construct that brings rows together, and how it reads when it does so by the key, which the SQL calls s.
var keyed = map[string]*regexp.Regexp{
	`\bJOIN\b`:      regexp.MustCompile(`\bJOIN \S+ AS \w+\s+ON \w+\.s = \w+\.s\b`),
	`\bGROUP BY\b`:  regexp.MustCompile(`\bGROUP BY (\w+\.)?s\b`),
	`\bOVER \(`:     regexp.MustCompile(`\bOVER \(PARTITION BY (\w+\.)?s\b`),
	`\(\s*SELECT\b`: regexp.MustCompile(`(AS|MATERIALIZED) \(\s*SELECT\b|"person" IN \(\s*SELECT (\w+\.)?s\b`),
}

func checkKeyIsKept(t *testing.T, statement string) {
	for construct, withKey := range keyed {
		if all, kept := regexp.MustCompile(construct).FindAllString(statement, -1), withKey.FindAllString(statement, -1); len(all) != len(kept) {
			t.Errorf("%d of %d matches of %s have the key:\n%s", len(kept), len(all), construct, statement)
		}
	}
}
