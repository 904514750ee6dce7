// Package sources opens a project from wherever it may be: a file of Ramify's, a
// built-in example, or a model in another format, which its content tells.
package sources

import (
	"fmt"

	"ramify/projects"
	"ramify/projects/examples"
	"ramify/projects/internal/markup"
	"ramify/projects/openpsa"
)

// Source is a project as it was opened.
type Source struct {
	Project *projects.Project
	// Bytes is how its file spells it, and nil if it was imported.
	Bytes []byte
	// Notes say what an import could not carry over.
	Notes []string
	// Files are those that were read.
	Files []openpsa.File
	// Time, if it is set, is the mission that its format implies.
	Time projects.Value
}

// joins reports whether a file is of a format in which several make one model.
func joins(data []byte) bool {
	format := formatOf(data)
	return format != nil && format.joins
}

// Group sorts names into those that Open takes together: all Open-PSA files make one model.
func Group(names []string) (groups [][]string) {
	joint := -1
	for _, name := range names {
		isPart := false
		if len(names) > 1 {
			data, _ := examples.Read(name) // Open reports what is wrong.
			isPart = joins(data)
		}
		if isPart && joint >= 0 {
			groups[joint] = append(groups[joint], name)
		} else {
			groups = append(groups, []string{name})
			if isPart {
				joint = len(groups) - 1
			}
		}
	}
	return groups
}

// Open reads a file, or example:NAME. More files may follow an Open-PSA one.
func Open(name string, more ...string) (s Source, err error) {
	var files []openpsa.File
	for _, name := range append([]string{name}, more...) {
		data, err := examples.Read(name)
		if err != nil {
			return s, err
		}
		if len(more) > 0 && !joins(data) {
			return s, fmt.Errorf("%s: it is not Open-PSA, and only such files make one model together; give it alone",
				name)
		}
		files = append(files, openpsa.File{Name: name, Data: data})
	}
	data := files[0].Data
	format := formatOf(data)
	if format != nil && format.including != nil {
		files, err = format.including(files...)
		if err != nil {
			return s, err
		}
	}
	s.Files = files
	switch root := markup.Root(data); {
	case format != nil:
		s.Project, s.Notes, err = format.read(files...)
		s.Time = format.mission
	case root == "":
		s.Project, err = projects.Decode(name, data)
		s.Bytes = data
	default:
		err = fmt.Errorf("%s: it is XML of the kind <%s>, which Ramify does not read; choose a .ramify project, "+
			"a tree in Open-PSA or Galileo, or a net in PNML or from ORIS", name, root)
	}
	if err == nil {
		err = s.Project.CheckSize(name)
	}
	if err == nil && s.Bytes == nil && s.Project.Models[0].Large() {
		s.Project.Fold(s.Project.Models[0].ID)
	}
	return s, err
}
