// Package clustertest tests [kernelhelpers.Cluster] on a real Slurm: from a Go program, from a report and from GoNB.
// The tests submit only to the cluster that .ci/slurm starts, and skip where SLURM_CONF names no such one.
package clustertest
