package analysis

import (
	"errors"
	"fmt"
	"slices"

	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/solvers/faulttree"
)

// tops reads the nodes that an analysis of a tree is about.
func (j *job) tops() []string {
	if j.spec.Top != "" {
		if !j.hasNode("top", j.spec.Top) {
			return nil
		}
		return []string{j.spec.Top}
	}
	tops := j.model.Tops()
	if len(tops) == 0 {
		// Gates that all feed each other hold a cycle, which says more.
		if _, problems := j.model.Tree(j.scope, j.model.NodeIDs()); len(j.model.Gates) > 0 {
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

// tree compiles the part of the model below tops.
func (j *job) tree(tops ...string) *faulttree.Tree {
	tree, problems := j.model.Tree(j.scope, tops)
	j.problems = append(j.problems, problems...)
	return tree
}

func (j *job) time() float64 { return j.number("time", j.spec.Time, faulttree.LongRun, 0, unbounded) }

// when words a time, to follow a verb.
func (j *job) when(t float64) string {
	if t == faulttree.LongRun {
		return "in the long run"
	}
	return fmt.Sprintf("at %s %s", figure.Plain(t), j.project.Unit())
}

// declareTree writes into the result how the tree was solved, and which events
// count for something other than what a reader might think. The event solvedFor
// is left out of that.
func (j *job) declareTree(r *Result, tree *faulttree.Tree, solver *faulttree.Solver, t float64, solvedFor string) {
	r.Method = "binary decision diagram"
	if solver.Averages(t) {
		r.Method += ", averaged over the test cycle"
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The mean over the test cycle is integrated to %s of its value. All tests are taken to start together at time 0.", figure.Full(faulttree.AverageTolerance)))
	}
	var zero []string
	for _, e := range tree.Events {
		if e.Law == faulttree.Never && e.Name != solvedFor {
			zero = append(zero, e.Name)
		}
	}
	if len(zero) > 0 {
		r.warn("%s: undeveloped or unknown, and counted as probability 0", suggest.List(zero))
	}
	worn := slices.DeleteFunc(solver.NeverRepaired(), func(name string) bool { return name == solvedFor })
	if t == faulttree.LongRun && len(worn) > 0 {
		r.warn("%s: never repaired, so probability 1 in the long run; give the analysis a time", suggest.List(worn))
	}
}
