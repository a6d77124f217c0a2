// Package labtest holds the tests that use "sgksnb lab" as a reader does: real
// JupyterLab, the real GoNB kernel, and Chromium. Each is skipped where what it
// needs is missing. With SGKSNB_SCREENSHOTS set to a folder, they save pictures
// of the page there.
package labtest
