package columns

import (
	"ramify/internal/element"
	"ramify/internal/lists"
	"ramify/internal/units"
	"ramify/projects"
)

// This file holds the lists of an event tree.

// listOf returns that of some nodes, with the columns that own makes.
func listOf[T any](
	title, kind string, in func(*projects.Model) []T, head func(*T) (id string, remarks *projects.Remarks),
	own func(at func(Row) *T) []Column,
) List {
	at := func(r Row) *T { return &in(r.Model)[r.Index] }
	idOf := func(e T) string {
		id, _ := head(&e)
		return id
	}
	remarks := func(r Row) *projects.Remarks {
		_, remarks := head(at(r))
		return remarks
	}
	return List{
		Title:   title,
		Kind:    kind,
		IDs:     func(_ *projects.Project, m *projects.Model) []string { return lists.Map(in(m), idOf) },
		Remarks: remarks,
		Columns: around(nodeID(func(r Row) string { return idOf(*at(r)) }), remarks, own(at)...),
	}
}

// valueColumns are those of a probability, or of the node that is read in its place.
func valueColumns(probability func(Row) *projects.Value, reading func(Row) *element.Reading) []Column {
	return []Column{
		formula("Probability", units.Pure, probability),
		words("Model", func(r Row) *string { return &reading(r).Model }),
		words("Node", func(r Row) *string { return &reading(r).Node }),
	}
}

var barriers = listOf("Barriers", "barrier",
	func(m *projects.Model) []element.Barrier { return m.Barriers },
	func(b *element.Barrier) (string, *projects.Remarks) { return b.ID, &b.Remarks },
	func(at func(Row) *element.Barrier) []Column {
		return valueColumns(func(r Row) *projects.Value { return &at(r).Probability },
			func(r Row) *element.Reading { return &at(r).Reading })
	})

var branches = listOf("Branches", "branch",
	func(m *projects.Model) []element.Branch { return m.Branches },
	func(b *element.Branch) (string, *projects.Remarks) { return b.ID, &b.Remarks },
	func(at func(Row) *element.Branch) []Column {
		place := []Column{
			{Title: "Barrier", IsOwn: true, Get: func(r Row) string { return at(r).Barrier }},
			words("State", func(r Row) *string { return &at(r).State }),
		}
		return append(place, valueColumns(func(r Row) *projects.Value { return &at(r).Probability },
			func(r Row) *element.Reading { return &at(r).Reading })...)
	})

var sequences = listOf("Sequences", "sequence",
	func(m *projects.Model) []element.Sequence { return m.Sequences },
	func(s *element.Sequence) (string, *projects.Remarks) { return s.ID, &s.Remarks },
	func(at func(Row) *element.Sequence) []Column {
		return []Column{words("Consequence", func(r Row) *string { return &at(r).Consequence })}
	})

var consequences = listOf("Consequences", "consequence",
	func(m *projects.Model) []element.Consequence { return m.Consequences },
	func(c *element.Consequence) (string, *projects.Remarks) { return c.ID, &c.Remarks },
	func(at func(Row) *element.Consequence) []Column {
		return []Column{formula("Weight", units.Pure, func(r Row) *projects.Value { return &at(r).Weight })}
	})
