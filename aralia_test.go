//go:build linux

package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"ramify/projects"
	"ramify/projects/openpsa"
	"ramify/projects/sources"
)

// process returns the least time of a few runs, in seconds, and the peak memory in MB.
func process(b *testing.B, command ...string) (seconds, megabytes float64) {
	seconds = math.Inf(1)
	for run := 0; run < 5 && (run == 0 || seconds < 0.5); run++ {
		c := exec.Command(command[0], command[1:]...)
		start := time.Now()
		if err := c.Run(); err != nil {
			b.Fatal(command, err)
		}
		seconds = min(seconds, time.Since(start).Seconds())
		megabytes = float64(c.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024
	}
	return seconds, megabytes
}

// built returns the path of the program, as it is without a window.
func built(b *testing.B) string {
	binary := filepath.Join(b.TempDir(), "ramify")
	build := exec.Command("go", "build", "-o", binary)
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if build.Run() != nil {
		b.Fatal("the build failed")
	}
	return binary
}

// rewritten saves a tree again after a change, as Open-PSA or as a project.
func rewritten(b *testing.B, file, ending string, change func(*projects.Project, *projects.Model)) string {
	s, err := sources.Open(file)
	if err != nil {
		b.Fatal(err)
	}
	s.Project.Layout = nil
	change(s.Project, &s.Project.Models[0])
	data, err := s.Project.Encode()
	if ending == ".xml" {
		data, _, err = openpsa.Write(s.Project, &s.Project.Models[0])
	}
	path := filepath.Join(b.TempDir(), "tree"+ending)
	err = cmp.Or(err, os.WriteFile(path, data, 0o600))
	if err != nil {
		b.Fatal(err)
	}
	return path
}

// disguise changes the names, the order of the definitions and the probabilities.
func disguise(_ *projects.Project, m *projects.Model) {
	random := rand.New(rand.NewPCG(1, 2))
	names := map[string]string{}
	for _, id := range m.NodeIDs() {
		names[id] = fmt.Sprintf("n%x", random.Uint64())
	}
	for i, e := range m.Events {
		m.Events[i] = projects.Event{
			ID:  names[e.ID],
			Law: projects.Call("probability", fmt.Sprint(random.Float64()/20)),
		}
	}
	for i, g := range m.Gates {
		m.Gates[i].ID = names[g.ID]
		for k, input := range g.Inputs {
			g.Inputs[k] = names[input]
		}
	}
	slices.SortFunc(m.Events, func(a, b projects.Event) int { return cmp.Compare(a.ID, b.ID) })
	slices.SortFunc(m.Gates, func(a, b projects.Gate) int { return cmp.Compare(a.ID, b.ID) })
}

func repairable(p *projects.Project, m *projects.Model) {
	p.Analyses = nil
	for i := range m.Events {
		m.Events[i].Law = "repairable(1e-3, 0.1)"
	}
}

func eachEvent(value projects.Value) func(*projects.Project, *projects.Model) {
	return func(p *projects.Project, m *projects.Model) {
		for i, e := range m.Events {
			p.Parameters = append(p.Parameters, projects.Parameter{Name: "p_" + e.ID, Value: value})
			m.Events[i].Law = projects.Call("probability", "p_"+e.ID)
		}
	}
}

// BenchmarkAralia times whole processes on the Aralia trees, which lie in the folder $ARALIA, beside SCRAM.
func BenchmarkAralia(b *testing.B) {
	files, _ := filepath.Glob(filepath.Join(os.Getenv("ARALIA"), "*.xml"))
	if _, err := exec.LookPath("scram"); err != nil || files == nil {
		b.Skip("it needs scram, and the trees in $ARALIA")
	}
	binary := built(b)
	ratios := map[string][]float64{}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".xml")
		b.Run(name, func(b *testing.B) {
			seconds, megabytes := process(b, binary, "solve", file)
			b.ReportMetric(seconds*1e9, "ns/op")
			b.ReportMetric(megabytes, "MB")
			report := func(unit string, ratio float64) {
				b.ReportMetric(ratio, unit)
				ratios[unit] = append(ratios[unit], ratio)
			}
			if name == "nus9601" {
				return
			}
			crisp, _ := process(b, binary, "solve", rewritten(b, file, ".ramify", eachEvent("0.01")))
			fuzzy, _ := process(b, binary, "solve", rewritten(b, file, ".ramify", eachEvent("tri(0.005, 0.01, 0.02)")))
			report("fuzzy/crisp", fuzzy/crisp)
			// SCRAM does not solve this tree, and with its negations we refuse its hazard rate.
			if name == "das9701" {
				return
			}
			repaired := rewritten(b, file, ".ramify", repairable)
			probability, _ := process(b, binary, "solve", repaired, "--analysis", "probability")
			hazard, _ := process(b, binary, "solve", repaired, "--analysis", "hazard-rate")
			report("hazard/probability", hazard/probability)
			for unit, file := range map[string]string{
				"scram/ours": file,
				"disguised":  rewritten(b, file, ".xml", disguise),
			} {
				ours, _ := process(b, binary, "solve", file)
				theirs, _ := process(b, "scram", "--bdd", "--probability", "true", "-l", "1", file)
				report(unit, theirs/ours)
			}
		})
	}
	b.Run("all", func(b *testing.B) {
		for unit, all := range ratios {
			mean := 1.0
			for _, ratio := range all {
				mean *= math.Pow(ratio, 1/float64(len(all)))
			}
			b.ReportMetric(mean, unit+"-mean")
			b.ReportMetric(slices.Min(all), unit+"-least")
			b.ReportMetric(slices.Max(all), unit+"-most")
		}
	})
}
