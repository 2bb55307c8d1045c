package store

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"example.org/tql/backend/graph"
	"example.org/tql/backend/rules"
	"example.org/tql/internal/testkit"
	"example.org/tql/timeline"
)

// childStore names the variable that turns the test binary into a writer to be killed.
const childStore = "TQL_TEST_CHILD_STORE"

// child makes one update that removes and loads, and prints a line when its edit is done.
func child(dsn string) int {
	ctx := context.Background()
	s, err := Open(ctx, dsn, true)
	if err == nil {
		if file, isFile := s.db.(*sqlite); isFile {
			// With so small a cache SQLite overwrites the file long before it commits, as in a large load.
			_, _ = file.pool.ExecContext(ctx, "PRAGMA cache_size = 10")
		}
		_, err = s.Update(ctx, graph.Options{}, func(settings *Settings, fresh bool, g *graph.Graph) error {
			defer fmt.Println("edited")
			_ = removing(many(0, 100)...)(settings, fresh, g)
			return loading(rules.Simple, many(1000, 4000)...)(settings, fresh, g)
		})
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return 0
}

// runChild kills a child so long after its edit, unless it ends first, and returns how long it ran since.
func runChild(t *testing.T, dsn string, life time.Duration) time.Duration {
	cmd := exec.CommandContext(t.Context(), os.Args[0])
	cmd.Env, cmd.Stderr = append(os.Environ(), childStore+"="+dsn), os.Stderr
	out, err := cmd.StdoutPipe()
	testkit.Must(t, err)
	testkit.Must(t, cmd.Start())
	_, err = bufio.NewReader(out).ReadString('\n')
	testkit.Must(t, err)
	start := time.Now()
	defer time.AfterFunc(life, func() { _ = cmd.Process.Kill() }).Stop()
	if err := cmd.Wait(); cmd.ProcessState.Exited() {
		testkit.Must(t, err)
	}
	return time.Since(start)
}

func TestKillLeavesBeforeOrAfter(t *testing.T) {
	for name, first := range map[string][]fact{"first load": nil, "later load": many(0, 1000)} {
		t.Run(name, func(t *testing.T) {
			onBoth(t, func(t *testing.T, place func() string) {
				prepare := func() (string, *Store) {
					dsn := place()
					s := open(t, dsn)
					if first != nil {
						update(t, s, loading(rules.Simple, first...))
					}
					return dsn, s
				}
				dsn, s := prepare()
				before := read(t, s)
				whole := runChild(t, dsn, time.Minute)
				after := read(t, s)
				const moments = 6
				for i := range time.Duration(moments) {
					dsn, s := prepare()
					runChild(t, dsn, whole*i/(moments-1))
					if got := read(t, s); !cmp.Equal(before, got, comparing) {
						same(t, fmt.Sprintf("killed at moment %d, and not as before", i), after, got)
					}
					update(t, s, loading(rules.Simple, holds("a p b")))
					if !isPostgres(dsn) {
						same(t, "files after the next load", []string{"store.db"}, traces(t, dsn))
					}
				}
			})
		})
	}
}

func TestNextLoadRemovesTheDraftNameOfAPublishedStore(t *testing.T) {
	dsn := filepath.Join(t.TempDir(), "store.db")
	s := open(t, dsn)
	update(t, s, loading(rules.Simple, holds("a p b")))
	testkit.Must(t, os.Link(dsn, dsn+draftInfix+"KILLED"))
	update(t, s, loading(rules.Simple, holds("a p c")))
	same(t, "files after the next load", []string{"store.db"}, traces(t, dsn))
}

func TestSecondWriterIsToldOfTheLock(t *testing.T) {
	defer func(usual time.Duration) { patience = usual }(patience)
	patience = 50 * time.Millisecond
	onBoth(t, func(t *testing.T, place func() string) {
		dsn := place()
		one, other := open(t, dsn), open(t, dsn)
		for _, stage := range []string{"making the store", "changing it"} {
			before := read(t, other)
			update(t, one, func(settings *Settings, fresh bool, g *graph.Graph) error {
				_, err := other.Update(t.Context(), graph.Options{}, loading(rules.Simple, holds("x p y")))
				same(t, stage, "failure: STORE is locked by another program that is using it; try again when that is done", outcome(dsn, err))
				same(t, "a reader meanwhile", before, read(t, other))
				return loading(rules.Simple, holds("a p b"))(settings, fresh, g)
			})
		}
		same(t, "closure", []fact{holds("a p b")}, read(t, other).Closure)
	})
}

func TestWritersTakeTurns(t *testing.T) {
	defer func(usual time.Duration) { patience = usual }(patience)
	patience = time.Minute
	onBoth(t, func(t *testing.T, place func() string) {
		dsn := place()
		update(t, open(t, dsn), loading(rules.Simple))
		var writers sync.WaitGroup
		errs := make([]error, 4)
		for i := range errs {
			s := open(t, dsn)
			writers.Go(func() { _, errs[i] = s.Update(t.Context(), graph.Options{}, loading(rules.Simple, many(50*i, 50)...)) })
		}
		writers.Wait()
		same(t, "errors", make([]error, 4), errs)
		all := sorted(many(0, 200))
		same(t, "contents", contents{Settings: Settings{Regime: rules.Simple, Loads: 5}, Asserted: all, Closure: all}, read(t, open(t, dsn)))
	})
}

func TestFullDiskChangesNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, place func() string) {
		dsn := place()
		s := open(t, dsn)
		update(t, s, loading(rules.Simple, many(0, 10)...))
		before := read(t, s)
		// Each database is made to give the error that it gives on a full disk.
		if file, isFile := s.db.(*sqlite); isFile {
			file.pool.SetMaxOpenConns(1)
			execute(t, file.pool.DB, "PRAGMA max_page_count = 20")
		} else {
			execute(t, direct(t, dsn), `CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
				CREATE TRIGGER refuse BEFORE INSERT ON closure EXECUTE FUNCTION refuse()`)
		}
		_, err := s.Update(t.Context(), graph.Options{}, loading(rules.Simple, many(10, 5000)...))
		got, _, _ := strings.Cut(outcome(dsn, err), " (SQLite")
		same(t, "outcome", "failure: STORE: the disk is full, so the store was not changed; free some space and try again", got)
		same(t, "contents", before, read(t, s))
	})
}

func TestCancelledUpdateChangesNothing(t *testing.T) {
	onBoth(t, func(t *testing.T, place func() string) {
		dsn := place()
		s := open(t, dsn)
		for range 2 {
			before := read(t, s)
			ctx, cancel := context.WithCancel(t.Context())
			_, err := s.Update(ctx, graph.Options{}, func(settings *Settings, fresh bool, g *graph.Graph) error {
				cancel()
				return loading(rules.Simple, holds("a p c"))(settings, fresh, g)
			})
			same(t, "outcome", "failure: context canceled", outcome(dsn, err))
			same(t, "contents", before, read(t, s))
			update(t, s, loading(rules.Simple, holds("a p b")))
		}
	})
}

func TestMissingTermIsReported(t *testing.T) {
	onBoth(t, func(t *testing.T, place func() string) {
		dsn := place()
		s := open(t, dsn)
		update(t, s, loading(rules.Simple, holds("a p b")))
		execute(t, direct(t, dsn), "DELETE FROM term WHERE id IN (SELECT o FROM closure)")
		err := s.Read(t.Context(), func(s *Snapshot) error {
			_, err := triples(t.Context(), s, false, timeline.Always())
			return err
		})
		same(t, "outcome", "failure: STORE: the store is damaged (a term is missing); restore it from a copy, or load its files into a new one", outcome(dsn, err))
	})
}

func TestReaderKeepsItsState(t *testing.T) {
	defer func(usual time.Duration) { patience = usual }(patience)
	patience = 50 * time.Millisecond
	onBoth(t, func(t *testing.T, place func() string) {
		dsn, facts := place(), sorted(many(0, 10))
		reader, writer := open(t, dsn), open(t, dsn)
		update(t, writer, loading(rules.Simple, facts...))
		want := "no error"
		if !isPostgres(dsn) {
			want = "failure: STORE is locked by another program that is using it; try again when that is done"
		}
		testkit.Must(t, reader.Read(t.Context(), func(s *Snapshot) error {
			// Another regime has every row and term written anew.
			_, err := writer.Update(t.Context(), graph.Options{}, loading(rules.RDFS, holds("a p b")))
			same(t, "the writer", want, outcome(dsn, err))
			got, err := triples(t.Context(), s, false, timeline.Always())
			same(t, "closure", facts, got)
			return err
		}))
		update(t, writer, loading(rules.RDFS))
	})
}
