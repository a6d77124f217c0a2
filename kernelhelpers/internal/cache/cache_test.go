package cache

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"
)

func get(f Folder, key, evidence string) [][]byte {
	return slices.Collect(f.Get(key, func(e []byte) bool { return string(e) == evidence }))
}

func age(t *testing.T, path string, by time.Duration) {
	if err := os.Chtimes(path, time.Time{}, time.Now().Add(-by)); err != nil {
		t.Fatal(err)
	}
}

func TestEvidencePicksTheVariant(t *testing.T) {
	f := Folder{filepath.Join(t.TempDir(), "new"), 1000}
	f.Put("k", "a", []byte("one"), []byte("first"))
	f.Put("k", "b", []byte("two"), []byte("second"))
	if got := fmt.Sprintf("%s %s %s", get(f, "k", "one"), get(f, "k", "three"), get(f, "other", "one")); got != "[first] [] []" {
		t.Error(got)
	}
}

func TestDamageIsAMiss(t *testing.T) {
	f := Folder{t.TempDir(), 1000}
	f.Put("k", "a", []byte("e"), []byte("data"))
	path := filepath.Join(f.Path, "k-a"+extension)
	whole, _ := os.ReadFile(path)
	for i := range whole {
		flipped := bytes.Clone(whole)
		flipped[i] ^= 0x40
		for _, bad := range [][]byte{whole[:i], flipped} {
			if err := os.WriteFile(path, bad, 0o666); err != nil || get(f, "k", "e") != nil {
				t.Errorf("%q was read: %v", bad, err)
			}
		}
	}
}

func TestTheLeastRecentlyUsedGo(t *testing.T) {
	f, data := Folder{t.TempDir(), 350}, make([]byte, 100)
	for i, name := range []string{"notes.txt", ".sgksnb-X.tmp"} {
		if err := os.WriteFile(filepath.Join(f.Path, name), data, 0o666); err != nil {
			t.Fatal(i, err)
		}
		age(t, filepath.Join(f.Path, name), 9*time.Hour)
	}
	for i, key := range []string{"a", "b", "c"} {
		f.Put(key, "v", nil, data)
		age(t, filepath.Join(f.Path, key+"-v"+extension), time.Duration(5-i)*time.Hour)
	}
	get(f, "a", "")
	f.Put("d", "v", nil, data)
	f.Put("huge", "v", nil, make([]byte, 200))
	entries, _ := os.ReadDir(f.Path)
	if got := fmt.Sprint(entries); got != "[- a-v.solve - c-v.solve - d-v.solve - notes.txt]" {
		t.Error(got)
	}
}

func TestWritersAndReadersAtOnce(t *testing.T) {
	f := Folder{t.TempDir(), 40_000}
	var group sync.WaitGroup
	for writer := range 4 {
		group.Go(func() {
			for i := range 10 {
				key := fmt.Sprint(i % 6)
				f.Put(key, "v", nil, bytes.Repeat([]byte{byte(writer)}, 9000))
				for _, data := range get(f, key, "") {
					if bytes.Count(data, data[:1]) != 9000 {
						t.Error("an entry is mixed or cut")
					}
				}
			}
		})
	}
	group.Wait()
	if n := len(f.files()); n < 1 || n > 4 {
		t.Errorf("%d entries are left", n)
	}
}
