package sgks_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// readTable returns the rows of a table in testdata, each by column name.
// The name may leave out ".csv".
func readTable(t testing.TB, name string) []map[string]float64 {
	t.Helper()
	file, err := os.Open(filepath.Join("testdata", strings.TrimSuffix(name, ".csv")+".csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	lines, err := csv.NewReader(file).ReadAll()
	if err != nil || len(lines) < 2 {
		t.Fatalf("%s has %d lines, error %v", name, len(lines), err)
	}
	rows := make([]map[string]float64, len(lines)-1)
	for r, line := range lines[1:] {
		rows[r] = make(map[string]float64, len(line))
		for c, text := range line {
			if rows[r][lines[0][c]], err = strconv.ParseFloat(text, 64); err != nil {
				t.Fatalf("%s, line %d: %v", name, r+2, err)
			}
		}
	}
	return rows
}
