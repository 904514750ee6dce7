package sources

import (
	"fmt"
	"slices"

	"ramify/projects"
)

// Format is another tool's format that a model can be written in.
type Format struct {
	// Ending is that of its files, with the dot, and Kind the kind of model that it holds.
	Ending, Kind string
}

// Formats lists them.
func Formats() (written []Format) {
	for _, format := range foreignFormats {
		if format.write != nil {
			written = append(written, Format{Ending: format.ending, Kind: format.holds})
		}
	}
	return written
}

// FormatOf returns the format with the given ending.
func FormatOf(ending string) (Format, bool) {
	for _, format := range Formats() {
		if format.Ending == ending {
			return format, true
		}
	}
	return Formats()[0], false
}

// Holds reports whether a kind of model can be written in the format.
func (f Format) Holds(modelKind string) bool {
	return modelKind == f.Kind || slices.ContainsFunc(foreignFormats, func(format foreignFormat) bool {
		return format.ending == f.Ending && format.also == modelKind && modelKind != ""
	})
}

// Write returns a model in the format, with notes on what is lost. Placements give the positions, if they are needed.
func (f Format) Write(
	p *projects.Project, m *projects.Model, placements func(*projects.Project, *projects.Model) []projects.Placement,
) ([]byte, []string, error) {
	if !f.Holds(m.Kind) {
		return nil, nil, fmt.Errorf("a %s file holds a %s, and %q is a %s; choose another model or ending",
			f.Ending, f.Kind, m.ID, m.Kind)
	}
	for _, format := range foreignFormats {
		if format.ending == f.Ending && format.write != nil {
			return format.write(p, m, placements)
		}
	}
	return nil, nil, fmt.Errorf("%s files can be read but not written; choose another ending", f.Ending)
}
