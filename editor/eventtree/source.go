package eventtree

import (
	"cmp"
	"slices"
	"strings"

	"ramify/internal/element"
	"ramify/internal/forks"
	"ramify/internal/lists"
	"ramify/projects"
	"ramify/widgets"
)

// source is where an initiator, a barrier or a branch gets its value: from a number, from a node of another model,
// or from neither.
type source struct {
	label, field string
	// withNumber and without word those two choices, and withNode goes before the name of a model.
	withNumber, without, withNode string
	usual                         projects.Value
	number                        func(forks.Tree) *projects.Value
	reading                       func(forks.Tree) *element.Reading
	// settle, if it is set, follows a change of the source.
	settle func(forks.Tree)
}

// readable lists the models whose nodes an event tree can read.
func readable(p *projects.Project) []string {
	return lists.Filter(p.ModelIDs(), func(id string) bool {
		return projects.LinkLaw(p.Model(id).Kind) == projects.LinkLaw(projects.FaultTree)
	})
}

func (in inspection) source(s source) []widgets.Row {
	p := in.Host.Project()
	models := readable(p)
	read := *s.reading(in.now)
	choice := widgets.Input{Kind: widgets.Choice, Value: s.without, Options: []string{s.without, s.withNumber}}
	choice.Options = append(choice.Options, lists.Map(models, func(id string) string { return s.withNode + id })...)
	if read.Node != "" {
		choice.Value = s.withNode + read.Model
	} else if *s.number(in.now) != "" {
		choice.Value = s.withNumber
	}
	current := choice.Value
	choice.Finish = func(chosen string) error {
		if chosen == current {
			return nil
		}
		return in.edit("source", func(t forks.Tree) {
			*s.number(t) = ""
			*s.reading(t) = element.Reading{}
			if at := slices.Index(choice.Options, chosen); at >= 2 {
				other := p.Model(models[at-2])
				*s.reading(t) = element.Reading{Model: other.ID, Node: cmp.Or(projects.UsualLink(other)...)}
			} else if chosen == s.withNumber {
				*s.number(t) = s.usual
			}
			if s.settle != nil {
				s.settle(t)
			}
		})
	}
	switch current {
	case s.without:
		return []widgets.Row{in.Row(s.label, s.field, choice)}
	case s.withNumber:
		label := strings.ToUpper(s.field[:1]) + s.field[1:]
		return []widgets.Row{widgets.Line(s.label, choice), in.number(label, s.field, s.number)}
	}
	return append([]widgets.Row{in.Row(s.label, s.field, choice)}, in.node(s, read)...)
}

// node returns the rows that choose the node which is read, and open its model.
func (in inspection) node(s source, read element.Reading) []widgets.Row {
	choice := widgets.Input{Kind: widgets.Choice, Value: read.Node, Finish: func(id string) error {
		return in.edit("node", func(t forks.Tree) { s.reading(t).Node = id })
	}}
	other := in.Host.Project().Model(read.Model)
	if other == nil {
		return []widgets.Row{in.Row("Its node", "node", choice)}
	}
	tops := other.Tops()
	isTop := lists.Set(tops)
	choice.Options = append(tops, lists.Filter(other.NodeIDs(), func(id string) bool { return !isTop[id] })...)
	open := widgets.Action("Open "+other.ID, nil, func() error {
		in.Host.Visit(other.ID, read.Node)
		return nil
	})
	return []widgets.Row{in.Row("Its node", "node", choice), widgets.Line("", open)}
}
