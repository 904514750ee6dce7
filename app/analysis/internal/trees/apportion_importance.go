package trees

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"strings"

	"ramify/app/internal/study"
	"ramify/internal/lists"
	"ramify/internal/progress"
	"ramify/solvers/apportion"
	"ramify/solvers/faulttree"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

func (q *apportionment) addImportance(
	ctx context.Context, r *study.Draft, solved *apportion.Study, parameters []string,
) error {
	groupOf := map[string]string{}
	for _, e := range q.job.Model.Leaves() {
		groupOf[e.ID] = cmp.Or(e.Group, e.ID)
	}
	// A member of a common-cause group is the Or of the failures that hold it, so each of those counts in its group.
	holders := map[string][]string{}
	for _, gate := range q.static.Gates {
		if group, isEvent := groupOf[gate.Name]; isEvent && q.job.Model.CommonCause(gate.Name) != nil {
			for _, input := range gate.Inputs {
				holders[q.static.Name(input)] = lists.AppendNew(holders[q.static.Name(input)], group)
			}
		}
	}
	groupsOf := func(e faulttree.Event) []string {
		if groups := holders[e.Name]; groups != nil {
			return groups
		}
		return []string{cmp.Or(groupOf[e.Name], e.Name)}
	}
	var groups []string
	members := map[string][]int{}
	for event, e := range q.static.Events {
		if e.Name == q.unknown || slices.Contains(q.commonCauses, e.Name) || e.Law == faulttree.Supplied {
			continue
		}
		for _, group := range groupsOf(e) {
			if members[group] == nil {
				groups = append(groups, group)
			}
			members[group] = append(members[group], event)
		}
	}
	linked := q.linkedGroups(groupOf)
	groups = lists.AppendNew(groups, slices.Sorted(maps.Keys(linked))...)
	measures := make([]float64, len(groups)+len(parameters))
	for i := range measures {
		progress.Report(ctx, float64(i)/float64(len(measures)))
		var err error
		if i < len(groups) && linked[groups[i]] != nil {
			measures[i], err = q.linkedImportance(ctx, linked[groups[i]])
		} else if i < len(groups) {
			measures[i], err = solved.CIM(ctx, members[groups[i]], q.domain)
		} else {
			measures[i], err = solved.UIM(ctx, i-len(groups), q.domain)
		}
		if err != nil {
			return err
		}
	}
	rank := study.Headed("rank", "Rank")
	critical := r.AddTable("cim", "Critical importance (CIM)", study.Headed("group", "Component"), study.Column{
		Key: "cim", Heading: "Critical importance measure (CIM)",
		Meaning: "The CIM is how far the satisfaction curve moves between a component that never fails and one that " +
			"has failed.",
	}, rank)
	addRanking(r, critical, "Critical importance measure (CIM)", groups, measures[:len(groups)])
	uncertain := r.AddTable("uim", "Uncertainty importance (UIM)", study.Headed("parameter", "Parameter"), study.Column{
		Key: "uim", Heading: "Uncertainty importance measure (UIM)",
		Meaning: "The UIM is how far the satisfaction curve moves when a fuzzy parameter is made crisp.",
	}, rank)
	addRanking(r, uncertain, "Uncertainty importance measure (UIM)", parameters, measures[len(groups):])
	return nil
}

// linkedGroups returns the events of each group that holds one which reads a chain or a net, under static gates.
// A group that also holds a member of a common cause is ranked by its other events.
func (q *apportionment) linkedGroups(groupOf map[string]string) map[string][]string {
	groups := map[string][]string{}
	for event, trait := range q.tree.Traits {
		if group, isOwn := groupOf[q.tree.Name(event)]; isOwn && trait.Link != nil && q.hasStaticGates() {
			groups[group] = nil
		}
	}
	for _, e := range q.job.Model.Leaves() {
		if _, isLinked := groups[groupOf[e.ID]]; isLinked && e.ID != q.unknown {
			groups[groupOf[e.ID]] = append(groups[groupOf[e.ID]], e.ID)
		}
	}
	maps.DeleteFunc(groups, func(_ string, ids []string) bool {
		return slices.ContainsFunc(ids, func(id string) bool { return q.job.Model.CommonCause(id) != nil })
	})
	return groups
}

// addRanking fills a table of measures and ranks, and charts it.
func addRanking(r *study.Draft, t *table.Table, title string, names []string, measures []float64) {
	c := &chart.Chart{Name: t.Name, Tab: "Importance", Title: title, X: chart.Axis{Label: strings.ToUpper(t.Name)}}
	order, ranks := apportion.Rank(measures)
	for _, i := range order {
		t.AddNamed(names[i], measures[i], float64(ranks[i]))
		c.Bars = append(c.Bars, chart.Bar{Label: fmt.Sprintf("%d. %s", ranks[i], names[i]), Value: measures[i]})
		c.X.Log = c.X.Log || measures[i] > 0 && measures[i] < measures[order[0]]/1000
	}
	if len(order) > 0 {
		r.Charts = append(r.Charts, c)
	}
}
