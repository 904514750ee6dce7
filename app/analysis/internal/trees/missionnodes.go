package trees

import (
	"ramify/app/internal/study"
	"ramify/internal/figure"
	"ramify/internal/suggest"
	"ramify/solvers/dynamic"
	"ramify/solvers/faulttree"
	"ramify/solvers/simulation"
	"ramify/widgets/chart"
	"ramify/widgets/table"
)

// causes marks the nodes that are enough for the top.
func (q *mission) causes() []bool {
	enough := make([]bool, q.tree.Nodes())
	enough[q.top] = true
	for node := q.top; node >= len(q.tree.Events); node-- {
		g := q.tree.Gates[node-len(q.tree.Events)]
		passes := g.Logic == faulttree.Or || len(g.Inputs) == 1 || g.K == 1
		if enough[node] && passes && !g.Negated &&
			(q.tree.Kind(node) == dynamic.Static || q.tree.Kind(node) == dynamic.Holding) {
			for _, input := range g.Inputs {
				enough[input] = true
			}
		}
	}
	return enough
}

func (q *mission) addNodes(r *study.Draft, nodes [][]simulation.Estimate, simulated bool, over string) {
	atEnd := study.Headed("probability", "Probability at the end")
	mean := study.Headed("average", "Mean over the mission")
	t := r.AddTable("nodes", "Events", nodeColumn, atEnd, mean, shareColumn("the top event",
		"The share is an event's mean over that of the top event. It is given where the event alone causes the top."))
	causes := q.causes()
	r.Diagram = &study.Overview{
		Values:  map[string]float64{},
		Shares:  map[string]float64{},
		Caption: "Mean probabilities " + over + ", and shares of the top event where one event causes it",
	}
	if simulated {
		r.AddColumns(t, atEnd.Margin(), mean.Margin())
		r.Diagram.Caption = "Simulated. " + r.Diagram.Caption
	}
	c := &chart.Chart{
		Name:  "shares",
		Tab:   "Shares",
		Title: "What is enough for " + q.called(r.Top),
		X:     chart.Axis{Label: "Share of the time for which it has occurred"},
	}
	var missing []string
	for _, node := range q.nodesWithValues() {
		name := q.tree.Name(node)
		own := nodes[node]
		share := table.Blank()
		if own == nil {
			missing = append(missing, name)
			continue
		}
		r.Diagram.Values[name] = own[1].Mean
		if causes[node] && nodes[q.top][1].Mean > 0 {
			share = table.Number(min(own[1].Mean/nodes[q.top][1].Mean, 1))
		}
		if !share.IsText && node != q.top {
			r.Diagram.Shares[name] = share.Number
			c.Bars = append(c.Bars, chart.Bar{Label: name, Value: figure.Round(share.Number, 4)})
		}
		t.Add([]table.Cell{
			table.Text(name), table.Number(own[0].Mean), table.Number(own[1].Mean), share, table.Number(own[0].Error),
			table.Number(own[1].Error),
		}[:len(t.Columns)]...)
	}
	r.AddRanked(c)
	if missing != nil {
		r.Warn("%s: left out of the table, as their own chains are out of reach; the top does not need them",
			suggest.List(missing))
	}
}
