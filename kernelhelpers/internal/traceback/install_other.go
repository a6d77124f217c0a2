//go:build !unix

package traceback

// Install does nothing, since GoNB runs on Unix only.
func Install() {}
