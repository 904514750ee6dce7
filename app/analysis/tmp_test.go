package analysis

import (
	"os"
	"testing"
	"time"

	"ramify/projects"
)

func TestTmp(t *testing.T) {
	d, _ := os.ReadFile("/work/shared/models/" + os.Getenv("F") + ".ramify")
	p, _ := projects.Decode("x", d)
	a := p.Analysis(os.Getenv("A"))
	a.Method = os.Getenv("M")
	s := time.Now()
	r := solve(t, p, a)
	t.Log(time.Since(s), r.Summary, r.Method, r.Accuracy, r.Warnings)
}
