package main

import (
	"bytes"
	"database/sql"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sys/unix"

	"example.org/tql/internal/diag"
	"example.org/tql/internal/testkit"
	"example.org/tql/internal/testkit/postgres"
)

// A workplace is a folder in which command lines run.
type workplace struct {
	*testing.T
	folder string
}

// hostile clears the screen, starts a C1 sequence and reverses the text. The readers undo its escapes.
const hostile = `\u001B[2J\u009B\u202E`

func newWorkplace(t *testing.T) workplace {
	w := workplace{t, t.TempDir()}
	var many strings.Builder
	for i := range 5000 {
		fmt.Fprintf(&many, "<e:s%d> <e:p> \"a value of some length, number %[1]d\" [1, 5] .\n", i)
	}
	for name, text := range map[string]string{
		"o.tql":     "A -> B\n",
		"clash.tql": "A & <e:\u202e> -> bottom\nA -> <e:\u202e>\n",
		"a.abox":    `A("` + hostile + `", 1..2)`,
		"m.yaml":    "sources: [{table: t, at: i, facts: ['A({i})']}]",
		"a.trdf":    `<e:\u202E> <e:p> "` + hostile + `" [1, 2], _:b [1, 2] .`,
		"b.trdf":    `<e:\u202E> <e:q> "` + hostile + `" [1, 2] .`,
		"no.rules":  `rule no if ?x <e:p> ?y then contradiction "{?x} has {?y}"`,
		"many.trdf": many.String(),
	} {
		testkit.Must(t, os.WriteFile(filepath.Join(w.folder, name), []byte(text), 0o600))
	}
	w.execute("data.db", "CREATE TABLE t (i INTEGER PRIMARY KEY); INSERT INTO t VALUES (1)")
	return w
}

// execute runs SQL in a SQLite file, whose connection stays open until the test ends.
func (w workplace) execute(file, script string) {
	db, err := sql.Open("sqlite3", filepath.Join(w.folder, file))
	testkit.Must(w, err)
	w.Cleanup(func() { testkit.Must(w, db.Close()) })
	_, err = db.ExecContext(w.Context(), script)
	testkit.Must(w, err)
}

func (w workplace) shell(line string, stdout io.Writer) (status int, stderr string) {
	var messages bytes.Buffer
	command := exec.CommandContext(w.Context(), "sh", "-c", line)
	command.Dir, command.Stdout, command.Stderr = w.folder, stdout, &messages
	if err := command.Run(); command.ProcessState == nil {
		w.Fatal(err)
	}
	return command.ProcessState.ExitCode(), messages.String()
}

// expect wants a status, and messages that have some words.
func (w workplace) expect(line string, status int, words string) {
	w.Helper()
	if got, stderr := w.shell(line, nil); got != status || !strings.Contains(stderr, words) {
		w.Errorf("%s exits with %d and says %q; want %d and %q", line, got, stderr, status, words)
	}
}

// expectUnchanged is expect for a command that must leave all the files as they are.
func (w workplace) expectUnchanged(line string, status int, words string) {
	w.Helper()
	var before, after strings.Builder
	const list = "find . | sort; find . -type f | sort | xargs cksum"
	w.shell(list, &before)
	w.expect(line, status, words)
	w.shell(list, &after)
	if diff := cmp.Diff(before.String(), after.String()); diff != "" {
		w.Errorf("%s changed the files (-before +after):\n%s", line, diff)
	}
}

// mountSmallDisk makes the folder "disk" a file system of 256 kB.
func (w workplace) mountSmallDisk() {
	disk := filepath.Join(w.folder, "disk")
	testkit.Must(w, os.Mkdir(disk, 0o700))
	if err := syscall.Mount("tmpfs", disk, "tmpfs", 0, "size=256k"); err != nil {
		w.Skipf("a small disk cannot be mounted: %v", err)
	}
	w.Cleanup(func() { testkit.Must(w, syscall.Unmount(disk, 0)) })
}

const (
	askRules  = "query -t o.tql -d a.abox -e 'q(?x, [?t]) :- B(?x, ?t).' --format "
	askSPARQL = "graph query -d a.trdf -e 'SELECT * { { ?s ?p ?o } MAXINT [?a, ?b] }' --format "
)

// showingData has the commands whose output has hostile text in it, and printing the others that write to standard output.
var (
	showingData = []string{
		askRules + "table", askRules + "csv", askRules + "csv-safe", askRules + "tsv", askRules + "json", askRules + "svg",
		askSPARQL + "table", askSPARQL + "csv", askSPARQL + "tsv", askSPARQL + "json", askSPARQL + "svg",
		"graph query -d a.trdf -e 'CONSTRUCT { ?s ?p ?o } { ?s ?p ?o }'",
		`rewrite -t o.tql -e 'q(?t) :- B("` + hostile + `", ?t).'`, "normalize clash.tql",
		"check -t clash.tql -d a.abox", `explain -t o.tql -d a.abox 'B("` + hostile + `", 1)'`, `explain -t o.tql -d a.abox 'B("` + hostile + `", 9)' `,
		"model -t o.tql -d a.abox", "model -t o.tql -d a.abox --format json", "materialize -t o.tql -d a.abox",
		"graph export store.db", "graph check store.db", "graph closure a.trdf", "graph convert a.trdf --to csv",
		"graph core a.trdf", "graph core --lean a.trdf", "graph entails a.trdf b.trdf",
	}
	printing = []string{
		"--help", "--version", "completion bash", "validate o.tql", "catalog --db data.db -m m.yaml", "bootstrap --db data.db",
		"graph rules rdfs", "graph query -d a.trdf -e 'ASK {}' --format xml",
	}
)

func TestOutputThatCannotBeWritten(t *testing.T) {
	w := newWorkplace(t)
	w.expect("tql graph load store.db a.trdf --rules no.rules", exitDone, "")
	reader, closed, err := os.Pipe()
	testkit.Must(t, err)
	testkit.Must(t, reader.Close())
	defer func() { testkit.Must(t, closed.Close()) }()
	for _, line := range append(printing, showingData...) {
		const want = "error: cannot write to standard output: no space left on device; the output is incomplete\n"
		if status, stderr := w.shell("exec tql "+line+" >/dev/full", nil); status != exitFailure || !strings.HasSuffix(stderr, want) {
			t.Errorf("on a full disk, %s exits with %d and says %q", line, status, stderr)
		}
		if status, stderr := w.shell("exec tql "+line, closed); status != exitReaderGone || strings.Contains(stderr, "error") {
			t.Errorf("with no reader, %s exits with %d and says %q", line, status, stderr)
		}
	}
}

// The sources never end, so neither would a command that went on reading them.
func TestFailedOutputStopsTheDatabase(t *testing.T) {
	t.Parallel()
	check := func(t *testing.T, dsn, source string) {
		w := newWorkplace(t)
		endless := `echo 'sources: [{sql: "` + source + `", at: i, facts: ["A({i})"]}]' |
			tql query --timeout 25s -m - -e 'q(?x, ?t) :- A(?x, ?t).' --format csv --db `
		var first strings.Builder
		if _, stderr := w.shell("{ "+endless+dsn+"; echo $? >&2; } | head -2", &first); first.String() != "x,t\n1,1\n" || stderr != "141\n" {
			t.Errorf("head got %q, and tql said %q", first.String(), stderr)
		}
		w.expect(endless+dsn+" >/dev/full", exitFailure, "no space left on device")
	}
	t.Run("sqlite", func(t *testing.T) {
		check(t, "data.db", "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n")
	})
	t.Run("postgres", func(t *testing.T) {
		t.Cleanup(postgres.Stop)
		dsn := postgres.NewDatabase(t)
		client := postgres.Connect(t, dsn)
		_, err := client.ExecContext(t.Context(), "CREATE TABLE n (i integer PRIMARY KEY); INSERT INTO n SELECT generate_series(1, 50000)")
		testkit.Must(t, err)
		check(t, "'"+dsn+"'", "SELECT * FROM n WHERE i < 50000 OR pg_sleep(3600) IS NULL")
		testkit.AwaitIdle(t, client, "SELECT count(*) FROM pg_stat_activity WHERE state = 'active' AND query LIKE '%pg_sleep%' AND pid <> pg_backend_pid()")
	})
}

// sortingMuch has SQLite sort more rows than it keeps in memory.
const sortingMuch = `echo 'sources: [{sql: "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 9000) SELECT i, hex(randomblob(500)) AS x FROM n", at: i, facts: ["A({x})"]}]' |
	tql query -m - -e 'q(?x, [?t]) :- A(?x, ?t).' --db data.db`

func TestFullDisk(t *testing.T) {
	w := newWorkplace(t)
	w.mountSmallDisk()
	const full = "the disk is full, so the store was not changed"
	w.expectUnchanged("tql graph load disk/store.db many.trdf", exitFailure, full)
	w.expect("tql graph load disk/store.db a.trdf", exitDone, "the store has 2 triples")
	w.expectUnchanged("tql graph load disk/store.db many.trdf", exitFailure, full)
	w.expectUnchanged("export SQLITE_TMPDIR=disk; "+sortingMuch, exitFailure, "no room for SQLite's temporary files")

	w.expect("cat many.trdf >disk/filler", 1, "")
	w.expectUnchanged("tql graph load disk/new.db a.trdf", exitFailure, full)
	w.expectUnchanged("tql graph remove disk/store.db a.trdf", exitFailure, full)
	w.expectUnchanged("tql graph export disk/store.db", exitDone, "")
	w.expectUnchanged("tql examples disk/new", exitFailure, "cannot write to disk/new: no space left on device; nothing was written")
	w.expectUnchanged("tql bootstrap --db data.db --out disk/new/er", exitFailure, "cannot write to disk/new/er: no space left on device; nothing was written")
	w.expect("rm disk/filler; tql graph remove disk/store.db a.trdf", exitDone, "the store has 1 triple")
}

func TestLimitOnTheSizeOfFiles(t *testing.T) {
	w := newWorkplace(t)
	const tooLarge = "the largest size that the system allows, so the store was not changed"
	w.expectUnchanged("ulimit -f 200; tql graph load store.db many.trdf", exitFailure, tooLarge)
	w.expect("tql graph load store.db a.trdf", exitDone, "")
	w.expectUnchanged("ulimit -f 200; tql graph load store.db many.trdf", exitFailure, tooLarge)
	w.expectUnchanged("ulimit -f 0; tql graph remove store.db a.trdf", exitFailure, tooLarge)
	w.expectUnchanged("ulimit -f 200; "+sortingMuch, exitFailure, "no room for SQLite's temporary files")
	w.expectUnchanged("ulimit -f 0; tql examples new", exitFailure, "file too large; nothing was written")
	w.expectUnchanged("ulimit -f 0; tql bootstrap --db data.db --out new", exitFailure, "file too large; nothing was written")
}

func TestStoresThatCannotBeUsed(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		change string
		status int
		words  string
	}{
		{"BEGIN EXCLUSIVE", exitFailure, "store.db is locked by another program"},
		{"UPDATE tql_store SET version = 1000", exitBadInput, "the store has format version 1000"},
		{"ALTER TABLE tql_store DROP COLUMN stamp", exitBadInput, "not those of any released format"},
	} {
		w := newWorkplace(t)
		w.expect("tql graph load store.db a.trdf", exitDone, "")
		w.execute("store.db", c.change)
		// They run at once, since each waits some seconds for a lock.
		for _, line := range []string{"load store.db b.trdf", "remove store.db a.trdf", "export store.db", "query --store store.db -e 'ASK {}'"} {
			done := make(chan struct{})
			go func() {
				defer close(done)
				w.expectUnchanged("tql graph "+line, c.status, c.words)
			}()
			defer func() { <-done }()
		}
	}
}

// onTerminal returns what a command writes to a terminal, messages included.
func (w workplace) onTerminal(line string) string {
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		w.Skipf("there is no terminal to be had: %v", err)
	}
	defer func() { testkit.Must(w, screen.Close()) }()
	testkit.Must(w, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	testkit.Must(w, err)
	shown := make(chan []byte)
	device, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_WRONLY|syscall.O_NOCTTY, 0)
	testkit.Must(w, err)
	go func() {
		all, _ := io.ReadAll(screen) // It ends with an error, once the other side is closed.
		shown <- all
	}()
	w.shell(line+" 2>&1", device)
	testkit.Must(w, device.Close())
	return strings.ReplaceAll(string(<-shown), "\r\n", "\n")
}

func TestDataCannotDriveATerminal(t *testing.T) {
	w := newWorkplace(t)
	w.expect("tql graph load store.db a.trdf --rules no.rules", exitDone, "")
	for _, line := range append([]string{"query -t clash.tql -d a.abox -e 'q(?x) :- A(?x, ?t).'", "graph remove store.db b.trdf; tql validate '\x1b\u202e.tql'"}, showingData...) {
		shown := w.onTerminal("tql " + line)
		if shown != diag.PrintableLines(shown) || !strings.Contains(strings.ToLower(shown), `\u202e`) {
			t.Errorf("%s shows %q", line, shown)
		}
	}
	var piped strings.Builder
	if w.shell("tql "+askRules+"csv", &piped); piped.String() != "x,t_from,t_to\n\x1b[2J\u009b\u202e,1,2\n" {
		t.Errorf("a pipe gets %q", piped.String())
	}
}

func TestTerminalJoinsCharactersAcrossWrites(t *testing.T) {
	var shown strings.Builder
	screen := &terminal{out: &shown}
	for _, b := range []byte("é\t𝒜\u202e\r\xe2\n") {
		_, err := screen.Write([]byte{b})
		testkit.Must(t, err)
	}
	if want := "é\t𝒜\\u202e\\r\\xe2\n"; shown.String() != want {
		t.Errorf("got %q, want %q", shown.String(), want)
	}
}
