package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"example.org/tql/internal/testkit"
)

// lubm returns the paths of some renamed copies of LUBM(1), each triple with a random period, and of
// their ontology. It generates each size once.
func lubm(tb testing.TB, copies int) (dataPath, ontologyPath string) {
	generator, ontologyPath := testkit.Shared(tb, "bench/lubm/generate"), testkit.Shared(tb, "data/lubm/univ-bench.owl")
	dataPath = filepath.Join(scratch, fmt.Sprintf("lubm%d.trdf", copies))
	if _, err := os.Stat(dataPath); err == nil {
		return dataPath, ontologyPath
	}
	file, err := os.CreateTemp(scratch, "lubm")
	testkit.Must(tb, err)
	measure(tb, file, generator, strconv.Itoa(copies))
	testkit.Must(tb, file.Close())
	testkit.Must(tb, os.Rename(file.Name(), dataPath))
	return dataPath, ontologyPath
}
