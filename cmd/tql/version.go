package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
)

// release is set by the linker for an archive. Otherwise Go takes the version from the checkout.
var release string

func version() string {
	built, extras := "", ""
	if info, known := debug.ReadBuildInfo(); known {
		built = info.Main.Version
		if slices.ContainsFunc(info.Settings, func(s debug.BuildSetting) bool { return s.Key == "-tags" && strings.Contains(s.Value, "duckdb") }) {
			extras = ", with DuckDB"
		}
	}
	return fmt.Sprintf("tql %s (%s, %s/%s%s)", cmp.Or(release, built, "(devel)"), runtime.Version(), runtime.GOOS, runtime.GOARCH, extras)
}
