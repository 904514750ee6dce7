package projects

import (
	"strings"

	"ramify/internal/lists"
	"ramify/projects/internal/compile"
	"ramify/solvers/expr"
)

func init() { defineModel(&movingBlock) }

// movingBlock has no elements: its numbers are the fields of Line.
var movingBlock = modelKind{
	name: MovingBlock,
	noun: "moving-block line",
	check: func(p *Project, m *Model, scope *expr.Scope) Problems {
		_, problems := p.CompileLine(m, scope)
		return problems
	},
	drawsValues:   true, // as lengths
	counts:        func(m *Model) []Value { return []Value{m.ToleratedLosses} },
	probabilities: func(m *Model) []Value { return []Value{m.ConnectSuccess} },
}

// CompileLine returns a moving-block line ready to solve, or nil if a field is at
// fault; and its problems, which include any hypothesis that fails.
func (p *Project) CompileLine(m *Model, scope *expr.Scope) (*CompiledLine, Problems) {
	return compile.NewLine(m.ID, &m.Line, scope, p.Scale("h"))
}

// LineField describes a number of a moving-block line.
type LineField struct {
	Name, Label string
	// Unit is as a parameter would have it, with t for the project's unit of time.
	Unit string
	At   func(*Line) *Value
}

// LineFields lists all but toleratedLosses and linkDelay.
func LineFields() []LineField {
	return lists.Map(compile.LineFields(), func(f compile.LineField) LineField {
		return LineField{Name: f.Name, Label: f.Label, Unit: f.Unit, At: f.At}
	})
}

// UnitIn returns the field's unit in a project.
func (f LineField) UnitIn(p *Project) string { return strings.Replace(f.Unit, "t", p.Unit(), 1) }
