package trees

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"ramify/app/internal/study"
	"ramify/internal/suggest"
	"ramify/projects"
	"ramify/widgets/table"
)

// eventsWithoutLaw lists the events of a tree that have no law.
func eventsWithoutLaw(m *projects.Model) (ids []string) {
	for _, e := range m.Leaves() {
		if strings.TrimSpace(string(e.Law)) == "" && e.Same == "" {
			ids = append(ids, e.ID)
		}
	}
	return ids
}

// needsMissingLaws reports whether an event with no law lies below a top of the analysis.
func needsMissingLaws(j *study.Job) bool {
	if eventsWithoutLaw(j.Model) == nil {
		return false
	}
	tops := j.Model.Tops()
	if j.Spec.Top != "" {
		tops = []string{j.Spec.Top}
	}
	_, problems := j.Project.Tree(j.Model, j.Scope, tops)
	return errors.Is(problems, projects.ErrNoLaw)
}

// qualitativeTasks list the cut sets of a tree in which some events have no probability. The cut sets need none.
// Every event is solved with the same one, so that the shortest sets are listed, and no probability is shown.
func (l listing) qualitativeTasks(j *study.Job) []study.Task {
	if l.cutoff > 0 {
		j.Fail("cutoff",
			errors.New("some events have no probability to hold against it; remove it, or give every event a law"))
	}
	missing := eventsWithoutLaw(j.Model)
	j.Project = j.Project.Clone()
	j.Model = j.Project.Model(j.Model.ID)
	for i, e := range j.Model.Leaves() {
		law, _ := e.Law.Call()
		if linked, _ := e.Linked(); linked == "" && law != "house" && e.Same == "" {
			j.Model.Leaves()[i].Law = "probability(0.001)"
		}
	}
	return staticTasks(j, 0, 2, func(q static, ctx context.Context, r *study.Draft, v view) error {
		r.Warn("%s: no law, so the cut sets are listed by their order and have no probabilities", suggest.List(missing))
		v, err := q.logic(ctx, v)
		if err != nil {
			return err
		}
		return l.solveQualitatively(q, ctx, r, v)
	}, static.checkStaticGates)
}

func (l listing) solveQualitatively(q static, ctx context.Context, r *study.Draft, v view) error {
	family, counts, err := q.countCutSets(ctx, r, v)
	if err != nil || q.job.Brief {
		return err
	}
	if l.order >= len(counts) {
		l.order = 0
	}
	sets, err := family.Likeliest(0, l.rows, l.order, 0)
	if err != nil {
		return err
	}
	t := r.Tables.Named("cutSets")
	count := r.Values[0].Number
	q.list(r, t, sets, 0)
	r.Charts = nil
	for _, row := range t.Rows {
		row[2] = table.Blank()
	}
	slices.SortStableFunc(t.Rows, func(a, b []table.Cell) int { return cmp.Compare(a[1].Number, b[1].Number) })
	r.Summary = fmt.Sprintf("%s has %s.", q.subject(r.Top), cutSetCount(count))
	q.markSingles(r, family.Singles(), count)
	if float64(len(sets)) < count {
		r.Accuracy = append(r.Accuracy,
			fmt.Sprintf("The list holds %s of the shortest. The counts are of all.",
				study.Counted(len(sets), "cut set")))
	}
	if !q.tree.Coherent(q.top) {
		r.Accuracy = append(r.Accuracy, nonCoherent)
	}
	addOrdersChart(r, count)
	return l.addPathSets(ctx, q, r)
}
