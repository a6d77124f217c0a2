package jupyter

import (
	"bytes"
	"debug/buildinfo"
	"fmt"
	"os"

	"golang.org/x/mod/semver"
)

// oldestGoNB is the first GoNB that fails a cell which panics or exits with an error.
const oldestGoNB = "v0.11.4"

// exitCheck is the function that came with that change. It tells apart builds that carry no release number.
const exitCheck = "jpyexec.(*Executor).ExitError"

// outdated says why the program is too old a GoNB, or returns "". It reads the version that Go recorded,
// since "gonb -V" prints the same for several releases. A script that starts GoNB is taken on trust.
func outdated(program string) string {
	info, err := buildinfo.ReadFile(program)
	if err != nil || info.Main.Path != gonb.source || semver.Compare(info.Main.Version, oldestGoNB) >= 0 {
		return ""
	}
	if code, err := os.ReadFile(program); err != nil || bytes.Contains(code, []byte(exitCheck)) {
		return ""
	}
	return fmt.Sprintf("the GoNB at %s, version %s, is older than %s and counts a failed cell as a success", program, info.Main.Version, oldestGoNB)
}
