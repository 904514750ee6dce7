//go:build linux

package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// SCRAM is stopped after so long, and is held to 3 GB.
const patience = time.Minute

// BenchmarkReactor times whole processes on the event trees of a generic reactor, which lie in the folder
// $REACTOR, beside SCRAM. Where that does not finish there is no ratio.
func BenchmarkReactor(b *testing.B) {
	files, _ := filepath.Glob(filepath.Join(os.Getenv("REACTOR"), "*.xml"))
	if _, err := exec.LookPath("scram"); err != nil || files == nil {
		b.Skip("it needs scram, and the models in $REACTOR")
	}
	binary := built(b)
	for _, file := range files {
		b.Run(strings.TrimSuffix(filepath.Base(file), ".xml"), func(b *testing.B) {
			seconds, megabytes := process(b, binary, "solve", file)
			b.ReportMetric(seconds*1e9, "ns/op")
			b.ReportMetric(megabytes, "MB")
			ctx, cancel := context.WithTimeout(b.Context(), patience)
			defer cancel()
			start := time.Now()
			const command = `ulimit -v 3000000; exec scram --bdd --probability true -l 1 "$0"`
			if exec.CommandContext(ctx, "sh", "-c", command, file).Run() == nil {
				b.ReportMetric(time.Since(start).Seconds()/seconds, "scram/ours")
			}
			// Past the time that a benchmark is given, it is not run again.
			time.Sleep(time.Second - time.Since(start))
		})
	}
}
