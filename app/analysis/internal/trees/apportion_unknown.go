package trees

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"ramify/internal/lists"
	"ramify/projects"
	"ramify/solvers/apportion"
	"ramify/solvers/dynamic"
	"ramify/solvers/expr"
	"ramify/solvers/faulttree"
)

// This file makes room for an unknown that is linked, or is a member of a common-cause group.

// isOneGroup reports whether some events are all members of one common-cause group.
func isOneGroup(m *projects.Model, ids []string) bool {
	isOutside := func(id string) bool { return m.CommonCause(id) == nil || m.CommonCause(id) != m.CommonCause(ids[0]) }
	return len(ids) > 0 && !slices.ContainsFunc(ids, isOutside)
}

// withLaws returns the tree of the requirements' tops in which some events have another law.
func (q *apportionment) withLaws(law projects.Value, ids ...string) *hybrid {
	j := *q.job
	j.Project = j.Project.Clone()
	j.Model = j.Project.Model(j.Model.ID)
	j.Problems = nil
	for _, id := range ids {
		j.Model.Event(id).Law = law
		j.Model.Event(id).Enabler = false

	}
	return newHybrid(&j, q.tops...)
}

func (q *apportionment) detachUnknown() {
	j := q.job
	if j.Problems.Err() != nil || q.tree.Find(q.unknown) < 0 {
		return
	}
	e := j.Model.Event(q.unknown)
	q.law = e.Law
	if model, _ := e.Linked(); model != "" {
		q.cutLink(model)
	} else if cause := j.Model.CommonCause(q.unknown); cause != nil {
		q.takeGroup(cause)
	}
}

// cutLink puts an event of its own in the place of a link, unless the rest of the tree depends on what that reads.
func (q *apportionment) cutLink(model string) {
	behind, _ := q.tree.Behind(q.tree.Find(q.unknown))
	detached := q.withLaws("unknown", q.unknown)
	linkNames := lists.Map(detached.tree.Links(), func(link *dynamic.Link) string { return link.Name })
	isShared := slices.ContainsFunc(behind.Links(), func(link *dynamic.Link) bool {
		return slices.Contains(linkNames, link.Name)
	})
	for _, e := range behind.Events {
		isShared = isShared || e.Name != q.unknown && detached.tree.Find(e.Name) >= 0
	}
	if isShared {
		q.job.Fail("unknown", fmt.Errorf("%s and other events read %q and depend on each other, so its unavailability "+
			"alone does not decide the top; allocate a target to the rates of that model instead", q.unknown, model))
	}
	detached.job = q.job
	q.hybrid = detached
}

// takeGroup sets the law of a group's events aside. Any constant will do in its place, as they are pinned.
func (q *apportionment) takeGroup(cause *projects.CommonCause) {
	j := q.job
	if j.Spec.Combine == "additive" {
		j.Fail("combine", errors.New("the unknown is a member of a common-cause group, and adding its unavailability "+
			"once could understate the top; set combine to exact"))
	}
	half, err := j.Scope.Formula("0.5")
	j.Fail("unknown", err)
	for _, member := range cause.Members {
		for _, event := range q.tree.Inputs(q.tree.Find(member)) {
			e := &q.tree.Events[event]
			*e = faulttree.Event{Name: e.Name, Law: faulttree.Fixed, Args: []*expr.Formula{half}, Share: e.Share}
			q.commonCauses = lists.AppendNew(q.commonCauses, e.Name)
		}
	}
}

// linkedImportance is the CIM of a group that holds linked events. Pinning cannot reach those, so the tree is
// solved again with the group as house events. Other events that read the same model keep their probabilities.
func (q *apportionment) linkedImportance(ctx context.Context, ids []string) (float64, error) {
	var curves [2][]float64
	for state := range curves {
		variant := *q
		variant.hybrid = q.withLaws(projects.Call("house", strconv.Itoa(state)), ids...)
		variant.commonCauses = nil
		variant.detachUnknown()
		if err := variant.job.Problems.Err(); err != nil {
			return 0, err
		}
		problem, _, err := variant.pose(ctx)
		if err != nil {
			return 0, err
		}
		solved, err := apportion.Solve(ctx, problem)
		for i := 0; i < len(q.domain) && err == nil; i++ {
			var overall float64
			_, overall, err = solved.Satisfaction(ctx, q.domain[i])
			curves[state] = append(curves[state], overall)
		}
		if err != nil {
			return 0, err
		}
	}
	return floats.Distance(curves[0], curves[1], 2), nil
}
