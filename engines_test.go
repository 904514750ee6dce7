//go:build linux

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// BenchmarkGalileo times whole processes on the dynamic trees in the folder $GALILEO, with every node's probability.
func BenchmarkGalileo(b *testing.B) {
	files, _ := filepath.Glob(filepath.Join(os.Getenv("GALILEO"), "*.dft"))
	if files == nil {
		b.Skip("it needs the trees in $GALILEO")
	}
	binary := built(b)
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".dft")
		// These are the missions of the Quantitative Verification Benchmark Set.
		mission := "1"
		if strings.HasPrefix(name, "vgs") {
			mission = "10000"
		}
		b.Run(name, func(b *testing.B) {
			seconds, megabytes := process(b, binary, "solve", file, "--analysis", "mission", "--time", mission)
			b.ReportMetric(seconds*1e9, "ns/op")
			b.ReportMetric(megabytes, "MB")
			seconds, _ = process(b, binary, "solve", file, "--analysis", "mttf")
			b.ReportMetric(seconds, "s-mttf")
		})
	}
}

// BenchmarkCluster times the curve of a first drop in service on the net of a workstation cluster in the file $CLUSTER.
func BenchmarkCluster(b *testing.B) {
	file := os.Getenv("CLUSTER")
	if _, err := os.Stat(file); err != nil {
		b.Skip("it needs the net in $CLUSTER")
	}
	binary := built(b)
	for _, size := range []string{"N=128", "N=256"} {
		b.Run(size, func(b *testing.B) {
			seconds, megabytes := process(b, binary, "solve", file, "--analysis", "first-drop", "--set", size)
			b.ReportMetric(seconds*1e9, "ns/op")
			b.ReportMetric(megabytes, "MB")
		})
	}
}
