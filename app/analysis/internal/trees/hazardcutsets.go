package trees

import (
	"context"
	"errors"
	"fmt"

	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/lists"
	"ramify/solvers/faulttree"
	"ramify/widgets/chart"
)

var cutSetRows = study.Whole{Field: "limit", Label: "Cut sets", Absent: -1, Default: "automatic", Most: 100_000}

const (
	// A decision diagram of more nodes than this gets cut sets and curves only if they are asked for, as they
	// would cost many times the hazard rate itself.
	smallDiagram = 2000
	// So many cut sets are listed unasked.
	usualCutSets = 100
)

// addCutSets lists how often the events of each minimal cut set come to have all occurred.
func (h *hazard) addCutSets(ctx context.Context, g *study.FuzzyRanges) error {
	r := g.Result
	rows := h.rows
	total := r.Values[1].Number
	switch {
	case rows == 0 || total == 0:
		return nil
	case !h.hasStaticGates() && rows > 0:
		r.Warn("no cut sets are listed, as the tree has dynamic gates or a step")
		return nil
	case !h.hasStaticGates():
		return nil
	case rows < 0 && h.curves.Size() > smallDiagram:
		r.Accuracy = append(r.Accuracy, "The tree is large, so its cut sets are listed only if a number is given.")
		return nil
	case rows < 0:
		rows = usualCutSets
	}
	sets, readings, err := h.readCutSets(ctx, rows+1)
	if _, tooLarge := errors.AsType[*faulttree.TooLarge](err); tooLarge {
		r.Warn("no cut sets are listed, because %v", err)
		return nil
	}
	if err != nil {
		return err
	}
	t := r.AddTable("cutSets", "Minimal cut sets", cutSetColumn, orderColumn, unavailabilityColumn,
		failureFrequencyColumn, shareColumn("the frequency", ""))
	for i, set := range sets[:min(len(sets), rows)] {
		own := readings[i]
		t.AddNamed(h.nameOfCutSet(set), float64(len(set)), own.Probability, own.Frequency, own.Frequency/total)
	}
	t.Rows = t.Sorted(3, true).Rows
	c := &chart.Chart{
		Name: "cut-sets", Tab: "Cut sets", Title: "The most frequent minimal cut sets of " + h.called(r.Top),
		X: chart.Axis{Label: r.Values[1].Label},
	}
	for _, row := range t.Rows {
		if row[3].Number > 0 {
			c.Bars = append(c.Bars, chart.Bar{Label: row[0].Text, Value: figure.Round(row[3].Number, 4)})
			c.X.Log = c.X.Log || row[3].Number < t.Rows[0][3].Number/1000
		}
	}
	r.AddRanked(c)
	r.Point = func(text string) *study.Finding {
		if set := lists.Find(sets, func(set *[]int) bool { return h.nameOfCutSet(*set) == text }); set != nil {
			return &study.Finding{Title: "Cut set " + text, Weights: h.paths(*set)}
		}
		return nil
	}
	if len(sets) > rows {
		r.Accuracy = append(r.Accuracy, fmt.Sprintf("The list holds %s, chosen by the product of their events' "+
			"probabilities, so a more frequent set of brief events may be left out. The top's figures are of all.",
			study.Counted(rows, "cut set")))
	}
	if !h.tree.Coherent(h.top) {
		r.Accuracy = append(r.Accuracy, nonCoherent)
	}
	return nil
}

func (h *hazard) readCutSets(ctx context.Context, n int) (sets [][]int, readings []faulttree.Reading, err error) {
	logic, err := h.logic(ctx, h.view)
	if err != nil {
		return nil, nil, err
	}
	family, err := logic.CutSets(h.top)
	if err == nil {
		// A demand is ranked as if it lasted an hour.
		sets, err = family.Commonest(h.time, n, h.job.Project.Scale("h"))
	}
	if err != nil || len(sets) == 0 {
		return nil, nil, err
	}
	x, err := h.joint(ctx, h.view)
	if err != nil {
		return nil, nil, err
	}
	a := x.questions()
	curves, err := a.curves(ctx, lists.Map(sets, a.cutSet))
	if err == nil {
		readings, err = curves.Readings(h.time)
	}
	return sets, readings, err
}
