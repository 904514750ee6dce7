package sources

import (
	"slices"

	"ramify/internal/lists"
	"ramify/projects"
	"ramify/projects/galileo"
	"ramify/projects/internal/markup"
	"ramify/projects/openpsa"
	"ramify/projects/oris"
	"ramify/projects/pnml"
)

// foreignFormat is all that is known of another tool's format outside its own package.
type foreignFormat struct {
	// ending is that of its files, with the dot, and holds the kind of model in them.
	ending, holds string
	// also is a second kind that it can write, if any.
	also string
	// recognises tells its files by their content.
	recognises func(data []byte) bool
	// read is given one file, unless joins is set: then several may make one model.
	read  reader
	joins bool
	// including, if it is set, adds the files that some name.
	including func(files ...openpsa.File) ([]openpsa.File, error)
	// write is nil if it is only read.
	write writer
	// mission is the time at which other tools solve it, if there is one.
	mission projects.Value
}

// A reader and a writer also return notes on what could not be carried over.
type (
	reader = func(files ...openpsa.File) (*projects.Project, []string, error)
	writer = func(p *projects.Project, m *projects.Model, positions placer) ([]byte, []string, error)
	placer = func(*projects.Project, *projects.Model) []projects.Placement
)

var foreignFormats = []foreignFormat{
	{
		// The second root is XFTA's.
		ending: ".xml", holds: projects.FaultTree, recognises: hasRoot("opsa-mef", "open-psa"),
		also: projects.EventTree, including: openpsa.Including,
		read: openpsa.Read, joins: true, write: withoutPositions(openpsa.Write), mission: openpsa.Mission,
	},
	{
		ending: ".dft", holds: projects.FaultTree,
		recognises: func(data []byte) bool { return markup.Root(data) == "" && galileo.Is(data) },
		read:       oneFile(galileo.Read), write: withoutPositions(galileo.Write),
	},
	{
		// XML whose root cannot be read comes here too, for a message with the line.
		ending: ".pnml", holds: projects.PetriNet, recognises: hasRoot("pnml", "?"),
		read: oneFile(pnml.Read), write: withPositions(pnml.Write),
	},
	{ending: ".xpn", holds: projects.PetriNet, recognises: hasRoot("tpn-editor"), read: oneFile(oris.Read)},
}

// Endings lists those of the files that can be imported, with the dot.
func Endings() []string {
	return lists.Map(foreignFormats, func(f foreignFormat) string { return f.ending })
}

// formatOf returns the format of a file, or nil if it is none of those.
func formatOf(data []byte) *foreignFormat {
	return lists.Find(foreignFormats, func(f *foreignFormat) bool { return f.recognises(data) })
}

func hasRoot(elements ...string) func([]byte) bool {
	return func(data []byte) bool { return slices.Contains(elements, markup.Root(data)) }
}

func oneFile(read func(name string, data []byte) (*projects.Project, []string, error)) reader {
	return func(files ...openpsa.File) (*projects.Project, []string, error) {
		return read(files[0].Name, files[0].Data)
	}
}

func withoutPositions(write func(*projects.Project, *projects.Model) ([]byte, []string, error)) writer {
	return func(p *projects.Project, m *projects.Model, _ placer) ([]byte, []string, error) { return write(p, m) }
}

func withPositions(
	write func(*projects.Project, *projects.Model, []projects.Placement) ([]byte, []string, error),
) writer {
	return func(p *projects.Project, m *projects.Model, positions placer) ([]byte, []string, error) {
		return write(p, m, positions(p, m))
	}
}
