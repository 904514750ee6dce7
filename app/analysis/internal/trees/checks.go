package trees

import (
	"errors"
	"fmt"

	"ramify/solvers/faulttree"
)

// This file holds the faults of an analysis that can be seen without solving, so that a check lists what a solve would
// refuse.

// checkSolvable notes what keeps a tree from being solved for a top at a time.
func (h *hybrid) checkSolvable(top string, time float64) {
	j, tree := h.job, h.tree
	node := tree.Find(top)
	if j.Problems.Err() != nil || node < 0 {
		return
	}
	// Only the events under a gate that remembers need moments of failure.
	for _, event := range tree.InDynamicParts() {
		j.Fail("top", tree.Events[event].StaticOnly())
	}
	if time != faulttree.LongRun {
		return
	}
	for _, e := range tree.Events {
		if e.Law == faulttree.Varying {
			j.Fail("time",
				fmt.Errorf("event %q: a formula of the time has no long run; give the analysis a time", e.Name))
			return
		}
	}
	if tree.IsStatic() {
		j.Fail("time", tree.CheckCycle(j.Scope))
	}
}

// checkHasFrequency notes what keeps a tree from having a failure frequency over a mission.
func (q static) checkHasFrequency() {
	j := q.job
	switch {
	case j.Problems.Err() != nil:
		return
	case q.time == 0:
		j.Fail("time", errors.New("the mission has no length; give a time above 0"))
	case !q.tree.Coherent(q.top):
		j.Fail("top",
			fmt.Errorf("%s has negations, so a repair may cause it and its frequency is not that of failures; "+
				"use a mission analysis for its mean", q.tree.Name(q.top)))
	}
	for _, e := range q.tree.Events {
		if e.Law == faulttree.Varying {
			j.Fail("top", fmt.Errorf("event %q: a formula of the time has no rate of failure; "+
				"use another law, or a mission analysis", e.Name))
			return
		}
	}
}

// checkHasDraws notes that a tree has nothing to draw.
func (d draws) checkHasDraws(q static) {
	if q.job.Problems.Err() == nil && len(d.scope.Bind(q.tree.Formulas()).Names) == 0 {
		q.job.Fail("", errors.New("no parameter of the tree is uncertain; give one a distribution or a fuzzy value"))
	}
}
