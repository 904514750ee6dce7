package eventtree

import (
	"slices"

	"ramify/editor"
	"ramify/editor/diagram"
	"ramify/internal/element"
	"ramify/internal/forks"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/widgets"
)

// InspectModel implements editor.Rules.
func (r Rules) InspectModel(c *editor.Canvas) []widgets.Row {
	s := c.Sheet("model", c.Model().ID)
	unit := editor.Text(s, "weightUnit", "such as fatalities", func(p *projects.Project) *string {
		return &treeOf(p, c).WeightUnit
	})
	return []widgets.Row{s.Row("Weights are", "weightUnit", unit), widgets.Explain(r.Advice(""))}
}

// inspection makes the rows of one element.
type inspection struct {
	editor.Sheet
	canvas *editor.Canvas
	// now is the tree as it stands.
	now forks.Tree
}

func (in inspection) tree(p *projects.Project) forks.Tree {
	return forks.Tree{Model: p.Model(in.Model)}
}

// edit changes a field of the tree.
func (in inspection) edit(field string, change func(t forks.Tree)) error {
	return in.Change(field, func(p *projects.Project) error {
		change(in.tree(p))
		return nil
	})
}

// rows puts what every element has around its own.
func (in inspection) rows(title string, remarks func(forks.Tree) *projects.Remarks, own ...widgets.Row) []widgets.Row {
	at := func(p *projects.Project) *projects.Remarks { return remarks(in.tree(p)) }
	rename := func(name string) error { return in.canvas.Rename(in.ID, name) }
	head := []widgets.Row{in.Heading(title), in.Name(rename), in.Label(at)}
	return slices.Concat(head, own, in.Defaults(at), in.Notes(at))
}

// number returns the row of a probability, a frequency or a weight.
func (in inspection) number(label, field string, at func(forks.Tree) *projects.Value) widgets.Row {
	set := func(p *projects.Project, v projects.Value) { *at(in.tree(p)) = v }
	return in.Row(label, field, in.Quantity(field, *at(in.now), set)...)
}

// Inspect implements editor.Rules.
func (Rules) Inspect(c *editor.Canvas, key diagram.Key) []widgets.Row {
	t := treeOf(c.Host.Project(), c)
	of := func(kind string) inspection { return inspection{Sheet: c.Sheet(kind, key.ID), canvas: c, now: t} }
	switch {
	case t.Initiator(key.ID) != nil:
		return of("initiator").initiator()
	case t.Barrier(key.ID) != nil:
		return of("barrier").barrier()
	case t.Branch(key.ID) != nil:
		return of("branch").branch()
	case t.Sequence(key.ID) != nil:
		return of("sequence").sequence(lastOf(t, key))
	}
	return of("consequence").consequence()
}

func (in inspection) initiator() []widgets.Row {
	own := func(t forks.Tree) *element.Initiator { return t.Initiator(in.ID) }
	rows := in.source(source{
		label: "Occurs", field: "frequency", withNumber: "with a frequency", usual: "1e-6", withNode: "as ",
		number:  func(t forks.Tree) *projects.Value { return &own(t).Frequency },
		reading: func(t forks.Tree) *element.Reading { return &own(t).Reading },
		without: "once per " + in.Host.Project().Unit(),
	})
	if own(in.now).Node != "" {
		rows = append(rows, widgets.Explain("It has that node's hazard rate. A barrier may share events with it."))
	}
	return in.rows("Initiating event", func(t forks.Tree) *projects.Remarks { return &own(t).Remarks }, rows...)
}

func (in inspection) barrier() []widgets.Row {
	own := func(t forks.Tree) *element.Barrier { return t.Barrier(in.ID) }
	rows := in.source(source{
		label: "Fails", field: "probability", withNumber: "with a probability", usual: "0.1", withNode: "with ",
		number:  func(t forks.Tree) *projects.Value { return &own(t).Probability },
		reading: func(t forks.Tree) *element.Reading { return &own(t).Reading },
		without: "as each branch says",
	})
	return in.rows("Barrier", func(t forks.Tree) *projects.Remarks { return &own(t).Remarks }, rows...)
}

func (in inspection) branch() []widgets.Row {
	own := func(t forks.Tree) *element.Branch { return t.Branch(in.ID) }
	b := own(in.now)
	state := editor.Text(in.Sheet, "state", "works, fails or any other", func(p *projects.Project) *string {
		return &own(in.tree(p)).State
	})
	without := "as its barrier fails"
	if b.State == element.Works {
		without = "when no other is"
	}
	rows := append([]widgets.Row{in.Row("State", "state", state)}, in.source(source{
		label: "Taken", field: "probability", withNumber: "with a probability", usual: "0.1", withNode: "with ",
		number:  func(t forks.Tree) *projects.Value { return &own(t).Probability },
		reading: func(t forks.Tree) *element.Reading { return &own(t).Reading },
		without: without,
		settle: func(t forks.Tree) {
			changed := own(t)
			changed.Negated = changed.Node != "" && changed.State == element.Works
			if len(changed.On)+len(changed.Off) > 0 && changed.Model == "" {
				changed.Model = b.Model
			}
		},
	})...)
	if b.Node != "" || b.Negated {
		rows = append(rows, in.Row("While it is", "negated", widgets.Tick("false", b.Negated, func(on bool) error {
			return in.edit("negated", func(t forks.Tree) { own(t).Negated = on })
		})))
	}
	if read := in.Host.Project().Model(b.Model); read != nil {
		houses := in.Houses(read, func(p *projects.Project) *element.Houses { return &own(in.tree(p)).Houses })
		if houses != nil {
			rows = slices.Concat(rows, []widgets.Row{widgets.Explain("From here on it sets:")}, houses)
		}
	}
	if in.now.Fork(in.ID) == nil {
		rows = append(rows, in.ending("Ends in", in.ID))
	}
	for _, field := range []string{"after", "barrier"} {
		if _, found := in.Problem(field); found {
			rows = append(rows, in.Row("", field, widgets.Explain("It is out of place.").Inputs...))
		}
	}
	return in.rows("Branch of "+b.Barrier, func(t forks.Tree) *projects.Remarks { return &own(t).Remarks }, rows...)
}

// somethingNew is the choice that adds an element.
const somethingNew = "a new one"

// ending returns the row that chooses the sequence in which a path ends.
func (in inspection) ending(label, last string) widgets.Row {
	ids := lists.Map(in.now.Sequences, func(s element.Sequence) string { return s.ID })
	return in.Row(label, "sequence", widgets.Input{
		Kind: widgets.Choice, Value: *in.now.End(last), Options: append(ids, somethingNew),
		Finish: func(id string) error {
			if id == *in.now.End(last) {
				return nil
			}
			return in.edit("sequence", func(t forks.Tree) {
				if t.Sequence(id) == nil {
					id = t.AddSequence("")
				}
				t.EndIn(last, id)
			})
		},
	})
}

func (in inspection) sequence(last string) []widgets.Row {
	own := func(t forks.Tree) *element.Sequence { return t.Sequence(in.ID) }
	ids := lists.Map(in.now.Consequences, func(c element.Consequence) string { return c.ID })
	rows := []widgets.Row{in.Row("Consequence", "consequence", widgets.Input{
		Kind: widgets.Choice, Value: own(in.now).Consequence, Hint: "none", Options: append(ids, somethingNew),
		Finish: func(id string) error {
			return in.edit("consequence", func(t forks.Tree) {
				if id == somethingNew && t.Consequence(id) == nil {
					id = t.AddConsequence()
				}
				own(t).Consequence = id
			})
		},
	})}
	if in.now.End(last) != nil {
		rows = append(rows, in.ending("Path ends in", last))
	}
	return in.rows("Sequence", func(t forks.Tree) *projects.Remarks { return &own(t).Remarks }, rows...)
}

func (in inspection) consequence() []widgets.Row {
	own := func(t forks.Tree) *element.Consequence { return t.Consequence(in.ID) }
	return in.rows("Consequence", func(t forks.Tree) *projects.Remarks { return &own(t).Remarks },
		in.number("Weight", "weight", func(t forks.Tree) *projects.Value { return &own(t).Weight }),
		widgets.Explain("Its risk is its frequency times its weight."))
}
