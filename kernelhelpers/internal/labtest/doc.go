// Package labtest holds the tests that use "sgksnb lab" as a reader does: real
// JupyterLab, the real GoNB kernel, and Chromium. They are skipped where one of
// these is missing. With SGKSNB_SCREENSHOTS set to a folder, they save pictures
// of the page there.
package labtest
