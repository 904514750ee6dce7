package sources

import (
	"fmt"
	"slices"

	"ramify/projects"
	"ramify/projects/galileo"
	"ramify/projects/openpsa"
	"ramify/projects/pnml"
)

// Format is another tool's format that a model can be written in.
type Format struct {
	// Ending is that of its files, with the dot, and Kind the kind of model that it holds.
	Ending, Kind string
}

// Formats lists them.
func Formats() []Format {
	return []Format{{".xml", projects.FaultTree}, {".dft", projects.FaultTree}, {".pnml", projects.PetriNet}}
}

// FormatOf returns the format with the given ending.
func FormatOf(ending string) (Format, bool) {
	i := slices.IndexFunc(Formats(), func(f Format) bool { return f.Ending == ending })
	return Formats()[max(i, 0)], i >= 0
}

// Write returns a model in the format, with notes on what is lost. Placements give the positions, if they are needed.
func (f Format) Write(
	p *projects.Project, m *projects.Model, placements func(*projects.Project, *projects.Model) []projects.Placement,
) ([]byte, []string, error) {
	switch {
	case m.Kind != f.Kind:
		return nil, nil, fmt.Errorf("a %s file holds a %s, and %q is a %s; choose another model or ending", f.Ending,
			f.Kind, m.ID, m.Kind)
	case f.Ending == ".xml":
		return openpsa.Write(p, m)
	case f.Ending == ".dft":
		return galileo.Write(p, m)
	}
	return pnml.Write(p, m, placements(p, m))
}
