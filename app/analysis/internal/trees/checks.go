package trees

import (
	"errors"
	"fmt"
	"slices"

	"ramify/solvers/dynamic"
	"ramify/solvers/faulttree"
)

// This file holds the faults of an analysis that can be seen without solving, so that a check lists what a solve would
// refuse.

// checkSolvable notes what keeps a tree from being solved for a top at a time.
func (h *hybrid) checkSolvable(top string, time float64) {
	if h.tree.Find(top) >= 0 {
		h.checkSolvableAt(time)
	}
}

func (h *hybrid) checkSolvableAt(time float64) {
	j, tree := h.job, h.tree
	if j.Problems.Err() != nil {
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

// hasStaticGates reports whether the top is a function of the events as they are now. Those may be linked.
func (h *hybrid) hasStaticGates() bool {
	remembers := func(role dynamic.Role) bool { return role.Kind != dynamic.Static }
	return h.tree.Step == 0 && !slices.ContainsFunc(h.tree.Roles, remembers)
}

func (q static) checkStaticGates() {
	if q.top >= 0 && !q.hasStaticGates() {
		q.job.Fail("kind", fmt.Errorf("%s is for static trees, and %s has dynamic gates or a step; "+
			"choose a static gate as the top, or use a mission analysis", q.job.Spec.Kind, q.tree.Name(q.top)))
	}
}

func (q static) checkNoLinks() {
	if q.top >= 0 && q.tree.Links() != nil {
		q.job.Fail("kind", fmt.Errorf("%s is for static trees, and %s has links to other models; "+
			"choose another gate as the top, or make the inputs fuzzy", q.job.Spec.Kind, q.tree.Name(q.top)))
	}
}

// checkHasFrequency notes what keeps a tree from having a failure frequency.
func (q static) checkHasFrequency() {
	j := q.job
	switch {
	case j.Problems.Err() != nil:
		return
	case q.time == 0:
		j.Fail("time", errors.New("the mission has no length; give a time above 0"))
	case q.tree.Step > 0 && (q.time != faulttree.LongRun || j.Spec.Times != nil):
		j.Fail("time", errors.New("a sampled tree changes only at its samples, so it has a frequency only in the "+
			"long run; use a hazard-rate analysis with no times, or remove the step"))
	}
	for _, e := range q.tree.Events {
		if e.Law == faulttree.Varying && !e.Enabler {
			j.Fail("top", fmt.Errorf("event %q: a formula of the time has no rate of failure; "+
				"use another law, make the event an enabler, or use a mission analysis", e.Name))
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

// checkHasChains notes a dynamic part whose flow cannot be had, as it is no Markov chain.
func (q static) checkHasChains() {
	if q.job.Problems.Err() != nil {
		return
	}
	const wayOut = "so the frequency cannot be found; use constant rates there, or a mission analysis"
	remembered := q.tree.InDynamicParts()
	for event, e := range q.tree.Events {
		isFollowed := q.tree.Step > 0 || slices.Contains(remembered, event)
		if isFollowed && (e.Law == faulttree.Weibull || e.Law == faulttree.Tested) {
			q.job.Fail("top", fmt.Errorf("event %q is not memoryless, under a dynamic gate or a step, %s", e.Name,
				wayOut))
			return
		}
	}
	for i, role := range q.tree.Roles {
		if role.IsTimed() && q.tree.Step == 0 {
			q.job.Fail("top", fmt.Errorf("gate %q waits for a time that is not memoryless, %s",
				q.tree.Gates[i].Name, wayOut))
			return
		}
	}
	if q.tree.Step > 0 {
		q.job.Fail("top", q.tree.Simulable())
	}
}
