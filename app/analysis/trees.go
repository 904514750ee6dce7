package analysis

import (
	"errors"
	"fmt"
	"slices"

	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/faulttree"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

const mostTops = 1000

// tops reads the nodes that an analysis of a tree is about.
func (j *job) tops() []string {
	if j.spec.Top != "" {
		if !j.hasNode("top", j.spec.Top) {
			return nil
		}
		return []string{j.spec.Top}
	}
	tops := j.model.Tops()
	if len(tops) > mostTops {
		j.fail("top", fmt.Errorf("%s gates feed nothing, and one analysis takes up to %s; choose the top",
			figure.Count(len(tops)), figure.Count(mostTops)))
		return nil
	}
	if len(tops) == 0 {
		// Gates that all feed each other hold a cycle, which says more.
		if _, problems := j.project.Tree(j.model, j.scope, j.model.NodeIDs()); len(j.model.Gates) > 0 {
			j.problems = append(j.problems, problems...)
		}
		if j.problems.Err() == nil {
			j.fail("top", errors.New("the tree has no top gate; add a gate and connect events to it"))
		}
	}
	return tops
}

func (j *job) hasNode(field, id string) bool {
	ids := j.model.NodeIDs()
	if !slices.Contains(ids, id) {
		j.fail(field, projects.NoSuch("gate or event", id, ids))
		return false
	}
	return true
}

func (j *job) time() float64 { return j.number("time", j.spec.Time, faulttree.LongRun, 0, unbounded) }

// defaultMission is the length of one that is given none.
func defaultMission(p *projects.Project) float64 { return p.Scale("yr") }

// when words a time, to follow a verb.
func (j *job) when(t float64) string {
	if t == faulttree.LongRun {
		return "in the long run"
	}
	return fmt.Sprintf("at %s %s", figure.Plain(t), j.project.Unit())
}

// declareStatic writes into the result how the tree was solved at a time, and which
// events count for something other than what a reader might think. The event
// solvedFor is left out of that.
func (h *hybrid) declareStatic(r *Result, v view, t float64, solvedFor string) {
	r.Method = "binary decision diagram"
	if v.Averages(t) {
		r.Method += ", averaged over the test cycle"
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("The mean over the common cycle of all tests and linked cycles is integrated to %s of its "+
				"value. "+
				"They all count from time 0 and never drift apart.", figure.Full(faulttree.AverageTolerance)))
	}
	h.declare(r, h.record())
	h.warnOfZeros(r, solvedFor)
	worn := h.events(func(e *faulttree.Event) bool { return e.Wears(h.job.scope) && e.Name != solvedFor })
	if t == faulttree.LongRun && len(worn) > 0 {
		r.warn("%s: never repaired, so probability 1 in the long run; give the analysis a time", suggest.List(worn))
	}
}

func (h *hybrid) events(match func(*faulttree.Event) bool) (names []string) {
	for i := range h.tree.Events {
		if e := &h.tree.Events[i]; match(e) {
			names = append(names, e.Name)
		}
	}
	return names
}

func (h *hybrid) warnOfZeros(r *Result, solvedFor string) {
	zero := h.events(func(e *faulttree.Event) bool { return e.Law == faulttree.Never && e.Name != solvedFor })
	if zero != nil {
		r.warn("%s: undeveloped or unknown, and counted as probability 0", suggest.List(zero))
	}
}

// unsimulated gives the way out of what only a simulation could answer.
func unsimulated(err error) error {
	if outOfReach(err) {
		return fmt.Errorf("it cannot be solved exactly: %w; a mission analysis can simulate it", err)
	}
	return err
}

func (j *job) probabilityChart(top string, curve *table.Table) *chart.Chart {
	return &chart.Chart{
		Name:   "curve",
		Tab:    "Curve",
		Title:  "Probability of " + top + " over time",
		X:      chart.Axis{Label: j.timeAxis()},
		Y:      chart.Axis{Label: "Probability"},
		Series: []chart.Series{curveSeries(curve.Sorted(0, false), "probability", top)},
	}
}
