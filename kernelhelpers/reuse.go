package kernelhelpers

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/sgksnb/kernelhelpers/internal/cache"
	"example.com/sgksnb/kernelhelpers/internal/witness"
	"example.com/sgksnb/sgks"
)

const (
	// storeVariable names the folder of reused solves, or is "off". storeSizeVariable is its limit in megabytes.
	storeVariable, storeSizeVariable = "SGKSNB_STORE", "SGKSNB_STORE_MB"
	usualStoreSize                   = 2000
	// keyLength is how many hexadecimal digits of a hash name a file. The evidence in it has the whole hash.
	keyLength = 16
)

// slowSolve is the time from which a solve is worth keeping. A quicker one is about as quickly solved as read.
var slowSolve = 400 * time.Millisecond

// solveStore returns the store of slow solves. Its Limit is 0 if it is switched off.
func solveStore() (cache.Folder, error) {
	folder, err := storeFolder(strings.TrimSpace(os.Getenv(storeVariable)))
	if err != nil {
		return cache.Folder{}, err
	}
	megabytes := uint64(usualStoreSize)
	if text := os.Getenv(storeSizeVariable); text != "" {
		if megabytes, err = strconv.ParseUint(text, 10, 40); err != nil {
			return cache.Folder{}, fmt.Errorf("%s is %q: make it a whole number of megabytes, such as %d, or unset it", storeSizeVariable, text, usualStoreSize)
		}
	}
	if folder == "" {
		megabytes = 0
	}
	return cache.Folder{Path: folder, Limit: int64(megabytes) * 1e6}, nil
}

// storeFolder returns the folder that a value of storeVariable means, or "" for none.
func storeFolder(value string) (string, error) {
	switch word := strings.ToLower(value); {
	case slices.Contains([]string{"off", "no", "none", "false", "0"}, word):
		return "", nil
	case slices.Contains([]string{"", "on", "yes", "true", "1"}, word):
		base, err := os.UserCacheDir()
		if err != nil {
			return "", nil // nobody asked for a folder, and the solves do without
		}
		return filepath.Join(base, "sgksnb", "solves"), nil
	}
	folder, err := withHome(value)
	if err != nil {
		return "", fmt.Errorf("%s: %w", storeVariable, err)
	}
	return folder, nil
}

// withHome replaces a leading ~ or variable, as a shell would: none reads what a cell sets.
func withHome(path string) (string, error) {
	first, _, _ := strings.Cut(filepath.ToSlash(path), "/")
	start := first
	if first == "~" {
		start, _ = os.UserHomeDir()
	} else if strings.HasPrefix(first, "$") {
		start = os.Getenv(strings.Trim(first, "${}"))
	}
	if first != "" && (start == "" || start[0] == '~') {
		return "", fmt.Errorf("%q starts with %s, which names no folder here: give the whole path", path, first)
	}
	return start + path[len(first):], nil
}

// solveOnce is [sgks.Solve], but takes a slow solve from the store if an earlier cell has made it.
// That is never stale: package witness vouches for the problem and the settings, and [sgks.Restore] for the solver.
func solveOnce(ctx context.Context, p sgks.Problem, s sgks.Settings) (*sgks.Solution, error) {
	store, err := solveStore()
	if err != nil {
		return nil, err
	}
	w, err := witness.Watch(p, s)
	if err != nil || store.Limit == 0 {
		return sgks.Solve(ctx, p, s)
	}
	key := w.Hash() // of the numbers, as no function has been called yet
	return reuse(store, key, w.Accepts, func(data []byte) (*sgks.Solution, error) { return sgks.Restore(ctx, p, s, data) },
		func() (*sgks.Solution, error) { return sgks.Solve(ctx, w.Problem, s) },
		func([]byte) (evidence []byte, hash string) {
			if !w.Complete() {
				return nil, ""
			}
			return w.Record()
		})
}

// solveUncertainOnce is solveOnce for uncertain inputs. The key vouches for the settings, and [sgks.RestoreUncertain] for all else.
func solveUncertainOnce(ctx context.Context, inputs []sgks.Input, build func(values []float64) sgks.Problem, s sgks.Settings) (*sgks.Solution, error) {
	solve := func() (*sgks.Solution, error) { return sgks.SolveUncertain(ctx, inputs, build, s) }
	store, err := solveStore()
	if err != nil {
		return nil, err
	}
	key := uncertainKey(inputs, build, s)
	if key == "" || store.Limit == 0 {
		return solve()
	}
	return reuse(store, key, func([]byte) bool { return true }, func(data []byte) (*sgks.Solution, error) { return sgks.RestoreUncertain(ctx, inputs, build, s, data) },
		solve, func(data []byte) ([]byte, string) { return nil, fmt.Sprintf("%x", sha256.Sum256(data)) })
}

// uncertainKey names the settings, the inputs roughly, and the problem at their medians. It is "" if the solve will refuse them.
func uncertainKey(inputs []sgks.Input, build func(values []float64) sgks.Problem, s sgks.Settings) (key string) {
	defer func() { _ = recover() }() // the solve will say why
	w, err := witness.Watch(build(apply(inputs, func(in sgks.Input) float64 { return in.Law.Quantile(0.5) })), s)
	if err != nil || len(inputs) == 0 {
		return ""
	}
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, w.Hash(), apply(inputs, lawText))))
}

// reuse returns what restore makes of a stored snapshot whose evidence is accepted. Otherwise it solves, and if that is slow
// stores the snapshot with the evidence and under the hash that record gives for it, unless that is "".
func reuse(store cache.Folder, key string, accepts func(evidence []byte) bool, restore func(data []byte) (*sgks.Solution, error),
	solve func() (*sgks.Solution, error), record func(data []byte) (evidence []byte, hash string)) (*sgks.Solution, error) {
	for data := range store.Get(key[:keyLength], accepts) {
		if sol, err := restore(data); sol != nil {
			return sol, err
		}
	}
	start := time.Now()
	sol, err := solve()
	if sol == nil || time.Since(start) < slowSolve {
		return sol, err
	}
	if data, err := sol.Snapshot(); err == nil {
		if evidence, hash := record(data); hash != "" {
			store.Put(key[:keyLength], hash[:keyLength], evidence, data)
		}
	}
	return sol, err
}
