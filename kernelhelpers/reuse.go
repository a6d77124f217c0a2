package kernelhelpers

import (
	"context"
	"errors"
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
	key := w.Hash()[:keyLength] // of the numbers, as no function has been called yet
	for data := range store.Get(key, w.Accepts) {
		if sol, err := sgks.Restore(ctx, p, s, data); sol != nil {
			return sol, err
		}
	}
	start := time.Now()
	sol, err := sgks.Solve(ctx, w.Problem, s)
	if (err == nil || errors.Is(err, sgks.ErrAccuracy)) && time.Since(start) >= slowSolve && w.Complete() {
		if data, err := sol.Snapshot(); err == nil {
			evidence, hash := w.Record()
			store.Put(key, hash[:keyLength], evidence, data)
		}
	}
	return sol, err
}
