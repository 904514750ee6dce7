// Package sources opens a project from wherever it may be: a file of Ramify's, a
// built-in example, or a model in another format, which its content tells.
package sources

import (
	"fmt"

	"ramify/projects"
	"ramify/projects/examples"
	"ramify/projects/galileo"
	"ramify/projects/internal/markup"
	"ramify/projects/oris"
	"ramify/projects/pnml"
)

// Source is a project as it was opened.
type Source struct {
	Project *projects.Project
	// Bytes is how its file spells it, and nil if it was imported.
	Bytes []byte
	// Notes say what an import could not carry over.
	Notes []string
}

// Open reads a file, or example:NAME.
func Open(name string) (s Source, err error) {
	data, err := examples.Read(name)
	if err != nil {
		return s, err
	}
	switch root := markup.Root(data); root {
	case "":
		if galileo.Is(data) {
			s.Project, s.Notes, err = galileo.Read(name, data)
			break
		}
		s.Project, err = projects.Decode(name, data)
		s.Bytes = data
	case "pnml", "?":
		s.Project, s.Notes, err = pnml.Read(name, data)
	case "tpn-editor":
		s.Project, s.Notes, err = oris.Read(name, data)
	default:
		err = fmt.Errorf("%s: it is XML of the kind <%s>, which Ramify does not read; choose a .ramify project, or a net in PNML or from ORIS", name, root)
	}
	return s, err
}
